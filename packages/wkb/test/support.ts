import { createRegistry } from "@eigenwave/registry";
import { expect } from "vitest";
import wkb from "../src/index";

export const registry = createRegistry([wkb]);
export const solve = (problem, solver?, options?) => registry.solve({ ...problem, solver, options });

export function distance({ value, imag = 0 }, expected) {
  const [re, im = 0] = [expected].flat();
  return Math.hypot(value - re, imag - im);
}

/** There are these values, each within its own error; `slack` is the relative uncertainty of `expected`. */
export function expectWithinErrors({ values }, expected, slack = 1e-15) {
  expect(values).toHaveLength(expected.length);
  for (const [j, found] of values.entries()) {
    const size = Math.hypot(...[expected[j]].flat());
    expect(distance(found, expected[j]), `value ${j}`).toBeLessThanOrEqual(found.error + slack * size);
  }
}

export function expectConverged(result, expected, slack?) {
  expectWithinErrors(result, expected, slack);
  expect(result.status, result.warnings.join(" ")).toBe("converged");
}

export function expectThrown(work, code, message) {
  expect(work).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
