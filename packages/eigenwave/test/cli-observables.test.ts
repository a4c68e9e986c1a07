import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { eigenwave, folderWith } from "./run-cli";

const OSCILLATOR = "solve --potential k*x^2 --parameter k=1 --domain -inf,inf --states 0..1";
const DISPLACED = JSON.stringify({
  kind: "bound-states",
  potential: "(x-2)^2",
  domain: ["-inf", "inf"],
  states: { from: 0, to: 2 },
});
const near = (value) => ({ value: expect.closeTo(value, 9), error: expect.closeTo(0, 8) });

it("adds observables to the JSON", () => {
  const cwd = folderWith({ "upper.json": DISPLACED });
  const { observables } = eigenwave(`${OSCILLATOR} --expect x^2 --derivatives --franck-condon upper.json --json`, {
    cwd,
  }).json();
  expect(observables).toMatchObject([
    {
      name: "<x^2>",
      values: [
        { index: 0, ...near(0.5) },
        { index: 1, ...near(1.5) },
      ],
    },
    { name: "dE/dk", values: [near(0.5), near(1.5)] },
    {
      name: "Franck-Condon",
      values: [1, 2, 2, 2, 1, 0].map((factor, j) => ({
        index: Math.floor(j / 3),
        column: j % 3,
        ...near(factor * Math.exp(-2)),
      })),
    },
  ]);
});

it("prints them for people and for spreadsheets", () => {
  const command = `${OSCILLATOR} --expect x^2 --matrix x`;
  const { stdout } = eigenwave(command);
  expect(stdout).toMatch(/<x\^2> +error\nE0 +0\.500000000/);
  expect(stdout).toMatch(/E1 +-0\.70711 +0\.00000\n/);
  expect(eigenwave(`${command} --csv`).stdout).toMatch(/\n<i\|x\|j>,0,-0\.70710678\d*,/);
});

it("writes wavefunctions on a grid", () => {
  const cwd = folderWith({});
  expect(eigenwave(`${OSCILLATOR} --wavefunctions psi.csv --grid -1,1,3`, { cwd }).status).toBe(0);
  const [header, ...rows] = readFileSync(join(cwd, "psi.csv"), "utf8").trim().split("\n");
  const gauss = Math.exp(-0.5) / Math.PI ** 0.25;
  expect(header).toBe("x,psi0,psi1");
  expect(rows[0].split(",").map(Number)).toEqual([
    -1,
    expect.closeTo(gauss, 10),
    expect.closeTo(Math.SQRT2 * gauss, 10),
  ]);
  expect(rows).toHaveLength(3);
});

it("warns of an expectation value that diverges", () => {
  const run = eigenwave("solve --potential -2/r --domain 0,inf --states 0 --expect 1/r^3");
  expect(run).toMatchObject({ status: 3, stderr: expect.stringMatching(/diverges/) });
});

it.each([
  [`${OSCILLATOR} --expect y`, /^error: --expect: /],
  [`${OSCILLATOR} --grid 0,1,5`, /--grid needs --wavefunctions/],
  ["solve --integrand x --domain 0,1 --expect x", /observables are for/],
])("refuses %s", (command, message) => {
  expect(eigenwave(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

it.each([
  [OSCILLATOR, ">E1<"],
  ["compare --integrand x^3 --domain 0,1", "quadrature/adaptive"],
  ["sweep --potential k*x^2 --domain -inf,inf --states 0..1 --vary k=1:2:5", ">k<"],
])("draws %s", (command, text) => {
  const cwd = folderWith({});
  expect(eigenwave(`${command} --plot figure.svg`, { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "figure.svg"), "utf8")).toContain(text);
});
