// Compiling the command takes longer than a small solve, so the build saves what V8 compiled during one. V8 accepts a
// cache from any Node with the same V8 version and may then crash, so the file starts with the build that made it.
import { createRequire } from "node:module";
import type * as Program from "./program";

// Importing a built-in module as ESM would load all that its lazy getters stand for.
const require = createRequire(import.meta.url);
const { readFileSync, statSync, writeFileSync }: typeof import("node:fs") = require("node:fs");
const { Script }: typeof import("node:vm") = require("node:vm");

/** The executable's size and configuration tell apart the builds of one release, such as a distribution's own. */
function buildStamp(): Buffer {
  const { versions, platform, arch, config, execPath } = process;
  return Buffer.from(`${JSON.stringify([versions, platform, arch, statSync(execPath).size, config])}\n`);
}

function readCache(file: URL): Buffer | undefined {
  try {
    const [stamp, content] = [buildStamp(), readFileSync(file)];
    return stamp.equals(content.subarray(0, stamp.length)) ? content.subarray(stamp.length) : undefined;
  } catch {
    // The command only starts more slowly without it.
    return undefined;
  }
}

export function loadProgram(folder: URL): typeof Program & { readonly isCached: boolean; saveCache(): void } {
  const [source, cache] = ["program.cjs", "program.cache"].map((name) => new URL(name, folder));
  const script = new Script(
    `(function (module, require, importModule, moduleUrl) {${readFileSync(source, "utf8")}\n})`,
    { filename: source.href, cachedData: readCache(cache) },
  );
  const module = { exports: {} as typeof Program };
  script.runInThisContext()(module, require, (specifier: string) => import(specifier), source.href);
  return {
    main: module.exports.main,
    isCached: script.cachedDataRejected === false,
    saveCache: () => writeFileSync(cache, Buffer.concat([buildStamp(), script.createCachedData()])),
  };
}
