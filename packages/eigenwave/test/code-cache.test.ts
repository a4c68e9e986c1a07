import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { loadProgram } from "../src/cli/code-cache";
import { folderWith } from "./run-cli";

test("a code cache is used only by the build of Node that made it", async () => {
  const folder = folderWith({ "program.cjs": "module.exports.main = async () => 7;" });
  const load = () => loadProgram(pathToFileURL(`${folder}/`));
  expect(load().isCached).toBe(false);
  load().saveCache();
  expect(load().isCached).toBe(true);

  const file = join(folder, "program.cache");
  const other = readFileSync(file, "latin1").replace(process.versions.node, process.versions.node.replace(/\d/g, "0"));
  writeFileSync(file, other, "latin1");
  expect([load().isCached, await load().main([], undefined)]).toEqual([false, 7]);
});
