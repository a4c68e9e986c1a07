import { createRegistry } from "@eigenwave/registry";
import { expect } from "vitest";
import shooting from "../../src/index";

const registry = createRegistry([shooting]);

export const LINE = ["-inf", "inf"];
export const HALF_LINE = [0, "inf"];
export const NEUMANN = { left: "neumann", right: "neumann" };

export const solve = (problem) => registry.solve(problem, { solver: "shooting/perturbation" });
export const schroedinger = (fields) => ({ kind: "bound-states", ...fields });
export const sturm = (fields) => ({ kind: "sturm-liouville", ...fields });
export const first = (count, formula) => Array.from({ length: count }, (_, n) => formula(n));

/** The values are these, converged, and each within its own error; `slack` is the relative rounding of `expected`. */
export function expectValues(result, expected, slack = 1e-15) {
  expect(result.values.length).toBe(expected.length);
  for (const [n, { value, error }] of result.values.entries()) {
    expect(Math.abs(value - expected[n]), `value ${n}`).toBeLessThanOrEqual(error + slack * Math.abs(expected[n]));
  }
  expect(result.status, result.warnings.join(" ")).toBe("converged");
}

/** Solves for as many levels as are expected, unless the problem selects its own. */
export function expectLevels(problem, expected, slack?) {
  const result = solve({ states: { from: 0, to: expected.length - 1 }, ...problem });
  expectValues(result, expected, slack);
  return result;
}

export function refusalOf(problem) {
  try {
    solve(problem);
  } catch (error) {
    return error;
  }
  throw new Error("the problem was solved");
}
