// Compiling the command takes longer than a small solve, so the build saves what V8 compiled during one. V8 ignores a
// cache from another version of Node, and compiles as usual.
import { createRequire } from "node:module";
import type * as Program from "./program";

// Importing a built-in module as ESM would load all that its lazy getters stand for.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync, writeFileSync }: typeof import("node:fs") = require("node:fs");
const { Script }: typeof import("node:vm") = require("node:vm");

export function loadProgram(folder: URL): typeof Program & { saveCache(): void } {
  const [source, cache] = ["program.cjs", "program.cache"].map((name) => new URL(name, folder));
  const script = new Script(
    `(function (module, require, importModule, moduleUrl) {${readFileSync(source, "utf8")}\n})`,
    {
      filename: source.href,
      cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
    },
  );
  const module = { exports: {} as typeof Program };
  script.runInThisContext()(module, require, (specifier: string) => import(specifier), source.href);
  return { main: module.exports.main, saveCache: () => writeFileSync(cache, script.createCachedData()) };
}
