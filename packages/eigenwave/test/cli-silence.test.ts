// Nothing that the user gives is ignored, and nothing ends, without a word.
import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { eigenwave, folderWith } from "./run-cli";

const BOX = "kind: bound-states\npotential: De\nparameters: { De: 1 }\ndomain: [0, pi]\nstates: { from: 0, to: 0 }\n";
const inFolder = (files = {}) => ({ cwd: folderWith({ "box.yaml": BOX, ...files }) });

it("refuses a misspelt parameter, but not a new one that a flag uses", () => {
  const run = eigenwave("solve box.yaml --parameter de=5", inFolder());
  expect([run.status, run.stderr]).toEqual([2, expect.stringContaining('no parameter "de"; did you mean "De"?')]);
  const used = eigenwave("solve box.yaml --parameter de=5 --potential De+de --json", inFolder());
  expect(used.json().values[0].value).toBeCloseTo(7, 8);
});

it("offers no flag that means something else", () => {
  expect(eigenwave("solve --height 2").stderr).toBe("error: unknown option '--height'; --help lists those known\n");
});

it("keeps a file's warnings under flags and in a sweep", () => {
  const options = inFolder({ "old.yaml": `%YAML 1.1\n---\n${BOX.replace("De: 1", "De: 010")}` });
  for (const command of ["solve old.yaml --tolerance 1e-8", "sweep old.yaml --vary kinetic=1:2:2"]) {
    expect(eigenwave(command, options).stderr).toMatch(/old.yaml, line 5: 010 is read as 10/);
  }
});

it("takes - for standard output", () => {
  const options = inFolder();
  const [header, ...rows] = eigenwave("solve box.yaml --wavefunctions - --grid 0,pi,3", options)
    .stdout.trim()
    .split("\n");
  expect([header, rows.length]).toEqual(["x,psi0", 3]);
  expect(Number(rows[1].split(",")[1])).toBeCloseTo(Math.sqrt(2 / Math.PI), 8);
  expect(eigenwave("solve box.yaml --wavefunctions - --json", options).stderr).toMatch(/both write to standard output/);
  expect(eigenwave("sweep box.yaml --vary De=2:2:1 --out -", options).json().values[0].value).toBeCloseTo(3, 8);
  expect(readdirSync(options.cwd)).toEqual(["box.yaml"]);
});

it("writes no picture of a sweep without values", () => {
  const options = inFolder();
  const run = eigenwave("sweep box.yaml --between -2,-1 --vary De=1:2:2 --plot none.svg", options);
  expect([run.status, run.stderr]).toEqual([0, "warning: none.svg is not written: there are no values to plot.\n"]);
  expect(readdirSync(options.cwd)).toEqual(["box.yaml"]);
});

it("leaves out plugins that never finish loading", () => {
  const stuck = "await new Promise(() => {});";
  const run = eigenwave(
    "solve box.yaml --json --plugin a.mjs --plugin b.mjs",
    inFolder({ "a.mjs": stuck, "b.mjs": stuck }),
  );
  expect(run.stderr).toMatch(/a.mjs.*never finishes loading.*\n.*b.mjs.*never finishes loading/);
  expect(run.json().values[0].value).toBeCloseTo(2, 8);
});

it("stops a sweep whose plugin never finishes loading in a worker", () => {
  const plugin = `import { isMainThread } from "node:worker_threads";
    if (!isMainThread) await new Promise(() => {});
    export default { name: "shy", solvers: [] };`;
  const run = eigenwave("sweep box.yaml --vary De=1:2:9 --plugin shy.mjs", inFolder({ "shy.mjs": plugin }));
  expect([run.status, run.stdout]).toEqual([1, ""]);
  expect(run.stderr).toMatch(/in a worker thread: .*shy.mjs.*never finishes loading/);
});
