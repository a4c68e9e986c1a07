import { dirname, relative, sep } from "node:path";

// Enough for the regular output of esbuild and TypeScript, though not for any source.
const SPECIFIER = /(?<=\bfrom ")[^"]+(?=";$)|(?<=^import "|\bimport\("|^declare module ")[^"]+(?=")/gm;

/** Replaces what each import of a built file names. */
export const mapSpecifiers = (text, replace) => text.replace(SPECIFIER, replace);

/** How one file imports another. */
export function relativeSpecifier(importer, file) {
  const path = relative(dirname(importer), file).replaceAll(sep, "/");
  return path.startsWith("../") ? path : `./${path}`;
}
