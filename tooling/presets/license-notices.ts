import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Options } from "tsup";

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function notice(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file === undefined ? "" : readFileSync(join(folder, file), "utf8")}`;
}

/**
 * Writes the licences of the third-party packages inside a bundle, which must travel with their code.
 * Keep "LICENSE" out of the name of the file, or pnpm packs it in place of our own.
 */
export function licenseNotices(path: string): NonNullable<Options["esbuildPlugins"]>[number] {
  return {
    name: "license-notices",
    setup(build) {
      build.initialOptions.metafile = true;
      build.onEnd(({ metafile }) => {
        const inputs = Object.keys(metafile?.inputs ?? {});
        const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []));
        mkdirSync(dirname(path), { recursive: true });
        writeFileSync(path, [...folders].sort().map(notice).join("\n\n"));
      });
    },
  };
}
