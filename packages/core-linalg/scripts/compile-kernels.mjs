// Compiles assembly/ to WebAssembly and writes it as a JavaScript module, so that no file is read at run time.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const baseDir = fileURLToPath(new URL("..", import.meta.url));
// Warning 112 is about v128 in exports, and only helpers inside the module have such signatures.
const flags = "-O3 --runtime stub --noAssert --enable simd --importMemory --disableWarning 112".split(" ");

let binary;
const { error } = await asc.main(["assembly/index.ts", "--baseDir", baseDir, "--outFile", "kernels.wasm", ...flags], {
  stderr: process.stderr,
  writeFile(_name, contents) {
    binary = Buffer.from(contents).toString("base64");
  },
});
if (error) throw error;
writeFileSync(new URL("../generated/kernels.js", import.meta.url), `export const binary = "${binary}";\n`);
