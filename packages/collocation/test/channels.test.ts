// Two known wells, mixed by a constant rotation, keep their levels. Their entries then cancel in the lowest curve.
import { describe, expect, test } from "vitest";
import { expectWithinErrors, HALF_LINE, LINE, sequence, solveWith } from "./support";

const WELL = "-8.75*sech(x)^2";
const upTo = (to) => ({ states: { from: 0, to } });
const solve = (potential, domain, rest) =>
  solveWith("mapped", { kind: "coupled-bound-states", potential, domain, ...rest });

function rotated(a, b) {
  const coupling = `0.48*((${b}) - (${a}))`;
  return [
    [`0.36*(${a}) + 0.64*(${b})`, coupling],
    [coupling, `0.64*(${a}) + 0.36*(${b})`],
  ];
}

const uncoupled = (a, b) => [
  [a, 0],
  [0, b],
];

describe("channels that grow at different rates", () => {
  test.each([
    ["x^2", "cosh(x) + 20", LINE, [1, 3]],
    [WELL, "x^2", LINE, [-6.25, -2.25]],
    [WELL, "exp(x) + 1", LINE, [-6.25, -2.25]],
    ["-2/r", "r", HALF_LINE, [-1, -0.25]],
  ])("keep the levels of %s beside %s", (low, high, domain, exact) => {
    expectWithinErrors(solve(rotated(low, high), domain, upTo(1)), exact);
  });

  test("own up to the wall that their rounding makes", () => {
    expectWithinErrors(solve(rotated("r^2", "r^2 + 20 + 1/r^12"), HALF_LINE, upTo(0)), [3], "inaccurate");
  });

  test("doubt a well that their rounding hides", () => {
    const { warnings, status } = solve(rotated(`${WELL} - 3.75*sech(x - 1e5)^2`, "x^4"), LINE, upTo(1));
    expect(status).toBe("inaccurate");
    expect(warnings.join()).toMatch(/may hide a well/);
  });
});

test("the rounding of x counts in a distant second well", () => {
  const result = solve(uncoupled("-15.75*sech(x)^2 - 8.75*sech(x - 1e5)^2", "x^4"), LINE, upTo(2));
  expectWithinErrors(result, [-12.25, -6.25, -6.25]);
});

test("a critical end may be in either channel", () => {
  const rest = { ...upTo(1), tolerance: 1e-4 };
  expectWithinErrors(solve(uncoupled("r^2", "r^2"), HALF_LINE, { l: [0.5, -0.5], ...rest }), [2, 4]);
  expectWithinErrors(solve(uncoupled("r^2", "r^2"), HALF_LINE, { l: [-0.2, -0.3], ...rest }), [2.4, 2.6]);
});

test("ten channels in a chain split a level", () => {
  const potential = sequence(10, (i) => sequence(10, (j) => (i === j ? "x^2" : Number(Math.abs(i - j) === 1))));
  const problem = { kind: "coupled-bound-states", potential, domain: LINE, ...upTo(0), tolerance: 1e-4 };
  expectWithinErrors(solveWith("mapped", problem), [1 - 2 * Math.cos(Math.PI / 11)]);
});
