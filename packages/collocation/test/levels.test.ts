import { findRoot } from "@eigenwave/math";
import { describe, expect, test } from "vitest";
import {
  expectConverged,
  expectHonest,
  expectWithinErrors,
  HALF_LINE,
  LINE,
  levels,
  sequence,
  solveWith,
} from "./support";

const upTo = (to) => ({ states: { from: 0, to } });

describe.each([
  ["mapped", 1e-10],
  ["bspline", 1e-9],
  ["fd3", 1e-7],
])("%s", (method, tolerance) => {
  const solve = (...problem) => solveWith(method, { ...levels(...problem), tolerance });

  test("assumes no scale and no origin", () => {
    expectConverged(solve("1e-21*(x/1e-10-1000)^2", LINE, { kinetic: 1e-41, ...upTo(2) }), [1e-21, 3e-21, 5e-21]);
  });

  test("takes an l that is not whole", () => {
    expectConverged(
      solve("-2/r", HALF_LINE, { l: 0.3, ...upTo(2) }),
      sequence(3, (n) => -1 / (n + 1.3) ** 2),
    );
  });

  test("takes l = −1/2, and tells it from an l very near", () => {
    for (const l of [-0.5, -0.5 + 2e-7]) expectWithinErrors(solve("r^2", HALF_LINE, { l, ...upTo(0) }), [3 + 2 * l]);
  });

  test("takes a nearly critical attraction at an end that is not 0", () => {
    const problem = levels("-0.2491/sin(x)^2", [0, "pi"], { ...upTo(0), tolerance: 1e-3 });
    expectWithinErrors(solveWith(method, problem), [0.53 ** 2]);
  });

  test("holds its errors for high levels between nearly critical ends", () => {
    const fields = { states: { from: 20, to: 21 }, tolerance: 1e-6 };
    const problem = levels("(0.0001^2-1/4)/cos(x)^2", ["-pi/2", "pi/2"], fields);
    expectWithinErrors(solveWith(method, problem), [20.5001 ** 2, 21.5001 ** 2]);
  });

  test("finds the jumps of a plain function, and reads a jump at 0 from each side", () => {
    const ground = findRoot((k) => k - Math.acos(k / Math.sqrt(20)), 0, 2) ** 2 - 20;
    for (const well of [(x) => (Math.abs(x - 0.37) < 1 ? -20 : 0), "abs(x - 1) < 1 ? -20 : 0"]) {
      expectWithinErrors(solve(well, LINE, upTo(0)), [ground]);
    }
  });

  test("takes two singular ends", () => {
    expectConverged(
      solve("0.75/sin(x)^2", [0, "pi"], upTo(2)),
      sequence(3, (n) => (n + 1.5) ** 2),
    );
  });

  test("finds a level that is barely bound, and no more", () => {
    const result = solve("-1.001*2.001*sech(x)^2", LINE, { states: "all" });
    expectConverged(result, [-(1.001 ** 2), -1e-6]);
    expect(result.threshold).toBe(0);
  });

  test("finds the levels of two wells far apart", () => {
    const result = solve("-3.75*sech(x)^2-100*0.96*sech(10*(x-200))^2", LINE, { states: "all" });
    expectConverged(result, [-36, -2.25, -0.25]);
  });

  test("finds a level that only its boundary condition holds", () => {
    expectConverged(solve(0, HALF_LINE, { boundary: { left: [2, 1] }, states: "all" }), [-4]);
  });

  test("resolves a cusp, and declines a pole, inside the domain", () => {
    // The odd levels are those of the half line, where the cusp is an end.
    const [{ value }] = solveWith("mapped", levels("sqrt(x)", HALF_LINE, { ...upTo(0), tolerance: 1e-13 })).values;
    expectConverged(solve("sqrt(abs(x))", LINE, { states: { from: 1, to: 1 } }), [value]);
    expect(() => solve("x^2-1/sqrt(abs(x))", LINE)).toThrow(/singular at x = 0/);
  });

  test("selects a window, and gives the indices", () => {
    const result = solve("x^2", LINE, { states: { between: [4, 10] } });
    expectConverged(result, [5, 7, 9]);
    expect(result.values[0].index).toBe(2);
  });

  test("doubts a level that lies on the threshold", () => {
    const result = solve("-2*sech(x)^2", LINE, { states: "all" });
    expectHonest(result, [-1]);
    expect(result.warnings.join()).toMatch(/too near the threshold/);
  });

  test("finds no level where there is none", () => {
    expect(solve("exp(-r)", HALF_LINE, { states: "all" }).values).toEqual([]);
  });

  test("does not call a level converged across a jump that it was not told of", () => {
    const step = (x) => (x < 0.37 ? 0 : 40);
    const told = solve(step, [0, 1], { breakpoints: [0.37], ...upTo(0) });
    const [k, q] = [told.values[0].value, 40 - told.values[0].value].map(Math.sqrt);
    expect(k / Math.tan(0.37 * k) + q / Math.tanh(0.63 * q)).toBeCloseTo(0, 4);
    const untold = solveWith(method, levels(step, [0, 1], { ...upTo(0), tolerance: 1e-2 }));
    expectHonest(untold, [told.values[0].value]);
  });

  test("returns normalised eigenfunctions that start positive", () => {
    const [, second] = solve("-2/r", HALF_LINE, upTo(1)).eigenfunctions;
    for (const r of [0, 0.5, 3, 9]) {
      expect(second.value(r)).toBeCloseTo((r * (1 - r / 2) * Math.exp(-r / 2)) / Math.SQRT2, 3);
      expect(second.derivative(r)).toBeCloseTo(((1 - 1.5 * r + (r * r) / 4) * Math.exp(-r / 2)) / Math.SQRT2, 2);
    }
  });

  test("keeps the functions of a degenerate pair orthogonal", () => {
    const points = sequence(400, (j) => -6 + 0.03 * j);
    const [a, b] = solve("x^4-25*x^2", LINE, upTo(1)).eigenfunctions.map((f) => f.sample(points).values);
    expect(a.reduce((sum, value, j) => sum + 0.03 * value * b[j], 0)).toBeCloseTo(0, 3);
    expect(a.reduce((sum, value) => sum + 0.03 * value * value, 0)).toBeCloseTo(1, 3);
  });
});
