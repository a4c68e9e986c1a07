import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { TOOLKITS } from "../scripts/layers.mjs";
import { packageNamed, withDependencies } from "../scripts/packages.mjs";
import { expectMorseLevels } from "./main-job";
import { createProject, tarballOf } from "./project";

const project = createProject("one-method");
const needed = withDependencies(["@eigenwave/shooting", "@eigenwave/registry"].map(packageNamed));

beforeAll(() => project.run("npm", "install", ...needed.map(tarballOf)));

test("one method and the registry find the levels", async () => {
  expectMorseLevels(await project.json("node", "one-method.js"));
});

test("they pull in no other method, no command line and no chart library", () => {
  const { packages } = JSON.parse(readFileSync(join(project.folder, "package-lock.json"), "utf8"));
  const installed = Object.keys(packages).map((path) => path.split("node_modules/").at(-1));
  const ours = installed.filter((name) => packageNamed(name) && !TOOLKITS.includes(name));
  expect(ours.sort()).toEqual(
    ["core", "functions", "math", "registry", "shooting", "solver-kit"].map((name) => `@eigenwave/${name}`),
  );
  expect(installed.filter((name) => /^(commander|cli-progress|tinypool|vega|d3)(-|$)/.test(name))).toEqual([]);
});
