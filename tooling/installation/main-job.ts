import { expect } from "vitest";

/** The levels of consumer/morse.json: −(√D − a(n + ½))² with D = 100 and a = 2. */
const LEVELS = [-81, -49, -25, -9, -1];

export function expectMorseLevels(result, solver = "shooting/perturbation") {
  expect(result).toMatchObject({ status: "converged", solver });
  expect(result.values.map(({ value }) => value)).toEqual(LEVELS.map((level) => expect.closeTo(level, 8)));
}
