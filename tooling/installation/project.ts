import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { tarballName } from "../scripts/packages.mjs";
import { run } from "./shell";

export const tarballOf = (member) => join(inject("scratch"), "tarballs", tarballName(member));

/** A user's folder outside the checkout, with the programs of consumer/ in it. */
export function createProject(name) {
  const folder = join(inject("scratch"), name);
  mkdirSync(folder);
  cpSync(new URL("consumer", import.meta.url), folder, { recursive: true });
  const project = {
    folder,
    run: (...words) => run(folder, ...words),
    json: async (...words) => JSON.parse(await run(folder, ...words)),
    write: (file, text) => writeFileSync(join(folder, file), text),
  };
  project.write("package.json", JSON.stringify({ name, private: true, type: "module" }));
  return project;
}
