import { readFileSync } from "node:fs";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { describe, expect, test } from "vitest";
import { publicPackages } from "../scripts/packages.mjs";
import { tarballOf } from "./project";

describe.each(publicPackages)("$name", (member) => {
  const bytes = new Uint8Array(readFileSync(tarballOf(member)));
  const contents = createPackageFromTarballData(bytes);

  test("has its README and licence", () => {
    expect(contents.readFile(`/node_modules/${member.name}/README.md`)).toContain(`# ${member.name}`);
    expect(contents.readFile(`/node_modules/${member.name}/LICENSE`)).toContain("MIT License");
  });

  test("passes publint", async () => {
    const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, level: "warning" });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });

  test.skipIf(member.exports?.["."] === undefined)("passes are-the-types-wrong, as ESM only", async () => {
    const { types, problems } = await checkPackage(contents);
    const isForCommonJs = ({ resolutionKind, resolutionOption }) =>
      ["node10", "node16-cjs"].includes(resolutionKind ?? resolutionOption);
    expect(types).toEqual({ kind: "included" });
    expect(problems.filter((problem) => !isForCommonJs(problem))).toEqual([]);
  });
});
