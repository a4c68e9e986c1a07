// What has been exported must keep working, so a name may join the list, but never leave it.
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { publicEntries } from "../scripts/packages.mjs";
import { root } from "../scripts/workspace.mjs";
import listed from "./public-exports.json" with { type: "json" };

const ts = createRequire(import.meta.url)("typescript");

test("the public entries export the listed names, types too, and no others", () => {
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(root, "tsconfig.json"),
    { noLib: true, types: [] },
    ts.sys,
  );
  const program = ts.createProgram(
    publicEntries.map(({ source }) => source),
    options,
  );
  const checker = program.getTypeChecker();
  const namesIn = (source) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source))).map(({ name }) => name);
  const found = Object.fromEntries(publicEntries.map(({ specifier, source }) => [specifier, namesIn(source).sort()]));
  expect(found).toEqual(listed);
});
