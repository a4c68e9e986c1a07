import { expect, test } from "vitest";
import { errorRatios, families, seeded } from "./families";
import { solveWith } from "./support";

test.each([
  ["k-matrix", "yamaguchi", 20, 1e-11],
  ["k-matrix", "kernel", 8, 1e-11],
  ["k-matrix", "offShell", 20, 1e-11],
  ["k-matrix", "exponential", 8, 1e-11],
  ["k-matrix", "squareWell", 4, 1e-10],
  ["iterative", "offShell", 8, 1e-11],
  ["iterative", "exponential", 4, 1e-11],
  ["iterative", "squareWell", 1, 1e-7],
  ["spline", "kernel", 6, 1e-7],
  ["spline", "exponential", 1, 1e-5],
  ["spline", "squareWell", 1, 1e-5],
  ["peaked", "yamaguchi", 20, 1e-8],
  ["peaked", "exponential", 4, 1e-7],
])("%s converges on the %s family, within the errors that it claims", (method, family, count, tightest) => {
  for (let i = 0; i < count; i++) {
    const random = seeded(7919 + i * 104729);
    const { problem, exact } = families[family](random);
    const result = solveWith(method, { ...problem, tolerance: random.between(tightest, 1e-3) });
    expect(result.status).toBe("converged");
    expect(Math.max(...errorRatios(result, exact))).toBeLessThan(1);
  }
});

test.each(["k-matrix", "iterative", "peaked"])("%s calls no tolerance below rounding met", (method) => {
  const problem = { kind: "phase-shifts", potential: { type: "gaussian", strength: -3, width: 2 }, energies: 9 };
  const { status, values } = solveWith(method, { ...problem, tolerance: 1e-18 });
  expect(status).toBe("inaccurate");
  expect(values[0].error).toBeLessThan(1e-12);
});
