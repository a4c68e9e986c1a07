import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { isMethod } from "../scripts/layers.mjs";
import { packageNamed, withDependencies } from "../scripts/packages.mjs";
import { expectMorseLevels } from "./main-job";

const TSC = createRequire(import.meta.url).resolve("typescript/bin/tsc");

/** Checks the files, and every declaration that they reach, under the strictest rules of resolution. */
export async function expectToCompile(project, ...files) {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "nodenext",
    target: "es2022",
    types: [],
    skipDefaultLibCheck: true,
  };
  project.write("tsconfig.json", JSON.stringify({ compilerOptions, files }));
  expect(await project.run("node", TSC)).toBe("");
}

/** What a bundler for browsers keeps of a program. */
export async function bundled(project, contents) {
  const stdin = { contents, resolveDir: project.folder };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", minify: true, write: false });
  return outputFiles[0].text;
}

/** What must work wherever the eigenwave package is installed. */
export function testWholeLibrary(project) {
  const umbrella = packageNamed("eigenwave");

  test("npx eigenwave finds the levels", async () => {
    expectMorseLevels(await project.json("npx", "eigenwave", "solve", "morse.yaml", "--json"));
  });

  test("solve finds them, from a file read by eigenwave/node", async () => {
    expectMorseLevels(await project.json("node", "library.js"));
  });

  test("the command line has every method package", async () => {
    const solvers = await project.json("npx", "eigenwave", "solvers", "--json");
    const methods = withDependencies([umbrella]).filter(isMethod);
    const listed = solvers.map(({ id }) => `@eigenwave/${id.split("/")[0]}`);
    expect(listed).toEqual(expect.arrayContaining(methods.map(({ name }) => name)));
  });

  test("the JSON Schema is there", () => {
    const path = createRequire(join(project.folder, "package.json")).resolve("eigenwave/problem.schema.json");
    expect(JSON.parse(readFileSync(path, "utf8")).properties.kind.enum).toContain("bound-states");
  });

  test("a bundler drops the methods from a program that uses none", async () => {
    const idsKept = async (name) =>
      (await bundled(project, `export { ${name} } from "eigenwave";`)).match(/(?<=\bid:")[\w-]+\/[\w-]+/g) ?? [];
    expect(await idsKept("solve")).toContain("shooting/perturbation");
    expect(await idsKept("createRegistry")).toEqual([]);
  });
}
