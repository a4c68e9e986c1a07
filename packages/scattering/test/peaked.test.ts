import { fixture } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import { carbon, solveWith } from "./support";

const phases = { ...carbon, kind: "phase-shifts" };

test.each([
  [4, 0.8191, 5e-5],
  [8, 0.83654, 5e-6],
  [16, 0.8360564, 5e-8],
])("%d points on all of (0, 1) give %d at 100 MeV", (order, phase, rounding) => {
  const [{ value, error }] = solveWith("peaked", { ...phases, energies: 100 }, { order }).values;
  expect(Math.abs(value - phase)).toBeLessThan(rounding);
  expect(error / Math.abs(value - fixture("gaussian-phases").expected[0])).toBeCloseTo(1, 1);
});

test("at 400 MeV four points near the pole beat eight over the whole range", () => {
  const error = (options) => solveWith("peaked", { ...phases, energies: 400 }, options).values[0].error;
  expect(error({ order: 4, cut: 0.72 })).toBeLessThan(error({ order: 8 }));
});

test("the interval narrows as the energy rises, and k-matrix needs far more points", () => {
  const problem = { ...phases, l: [0, 4, 8], tolerance: 1e-6 };
  const [low, high] = [400, 1600].map((energies) => solveWith("peaked", { ...problem, energies }).rule);
  expect(low.cut).toBeGreaterThan(0.3);
  expect(high.cut).toBeGreaterThan(low.cut + 0.1);
  expect(solveWith("k-matrix", { ...problem, energies: 1600 }, { points: 3 * 2 * high.order }).status).toBe(
    "inaccurate",
  );
});

test("a rule serves a similar potential", () => {
  const problem = { ...phases, l: [0, 1, 2], energies: 400, tolerance: 1e-5 };
  const { rule } = solveWith("peaked", { ...problem, tolerance: 1e-6 });
  const potential = [{ type: "gaussian", strength: [-30, -8], width: 2.8 }];
  const again = solveWith("peaked", { ...problem, potential }, rule);
  expect(again.status).toBe("converged");
  expect(again.waves.map(({ points }) => points)).toEqual([0, 1, 2].map(() => 2 * rule.order));
});
