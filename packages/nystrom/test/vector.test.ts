import { expect, it } from "vitest";
import { momentumStates } from "../src";
import { expectLevels, fixture, solveWith } from "./support";

it("nears Schadow's Table XVI on a fixed grid, with a pure s-wave", () => {
  const result = solveWith("vector", {
    ...fixture("mt-iii").problem,
    tolerance: 1e-6,
    options: { points: 96, angles: 48 },
  });
  expect(result.values[0].value).toBeCloseTo(-2.4086354329, 5);
  const { partialWaves } = momentumStates(result)[0];
  expect(partialWaves[0]).toBeCloseTo(1, 8);
  expect(partialWaves[2]).toBeLessThan(1e-8);
});

it("picks the p-wave from among the others, as the partial-wave equation has it", () => {
  const problem = { potential: [{ type: "gaussian", strength: -20, width: 1 }], l: 1, states: "all" };
  const exact = solveWith("momentum", problem).values.map(({ value }) => value);
  expect(exact).toHaveLength(1);
  const result = solveWith("vector", { ...problem, tolerance: 1e-5 });
  expectLevels(result, exact, 1e-10);
  expect(momentumStates(result)[0].partialWaves[1]).toBeCloseTo(1, 6);
});

it("finds no level in a repulsive potential, and declines a Coulomb term", () => {
  expectLevels(solveWith("vector", { potential: [{ type: "yukawa", strength: 1, mu: 1 }] }), []);
  expect(() => solveWith("vector", { potential: [{ type: "coulomb", strength: -1 }] })).toThrow(/coulomb/);
});
