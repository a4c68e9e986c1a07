import { fixtures } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import {
  expectConverged,
  expectWithinErrors,
  HALF_LINE,
  LINE,
  lastLevelError,
  levels,
  sequence,
  solveWith,
} from "./support";

const coupled = (potential, domain, rest = {}) => ({ kind: "coupled-bound-states", potential, domain, ...rest });

// Table I has 12 digits, so it cannot show the smaller errors of Table II.
test.each([
  ["fourier", 5, 200, 0.55],
  ["fourier", 3, 150, 0.31],
  ["sinc", 4, 180, 0.51],
  ["polynomial", 4, 180, 0.51],
])("the %s grid of Table II gives the last level of well %i", (basis, n, points, alpha) => {
  expect(lastLevelError("mapped", n, { basis, points, alpha })).toBeLessThan(1e-11);
});

test.each([
  [4, 1.06, 5.3e-4, 4.8e-8],
  [3, 0.63, 1.6e-4, 8.0e-9],
])("three-point differences meet Table II for well %i", (n, alpha, plain, corrected) => {
  const error = lastLevelError("fd3", n, { points: 20_000, alpha, correction: false });
  expect(error).toBeLessThan(plain);
  expect(error).toBeGreaterThan(plain / 2);
  expect(lastLevelError("fd3", n, { points: 20_000, alpha })).toBeLessThan(corrected);
});

test.each(["fourier", "sinc"])("the %s basis refines by itself, and declines a wall", (basis) => {
  const result = solveWith("mapped", levels("x^2", LINE, { states: { from: 0, to: 2 } }), { basis });
  expectConverged(result, [1, 3, 5]);
  expect(result.eigenfunctions[0].derivative(1)).toBeCloseTo(-Math.exp(-0.5) / Math.PI ** 0.25, 7);
  expect(() => solveWith("mapped", levels("x^2", [0, 1]), { basis })).toThrow(/die at both ends/);
});

test("the deuteron of Argonne v14 has 6.08% of D state", () => {
  const { problem, expected } = fixtures.find(({ id }) => id === "deuteron-av14");
  const result = solveWith("mapped", problem);
  expectConverged(result, expected);
  expect(100 * result.weights[0][1]).toBeCloseTo(6.08, 2);
});

test("rotated wells with different thresholds keep their levels and their mixing", () => {
  const [a, b] = ["(-8.75*sech(x)^2)", "(3-8.75*sech(x)^2)"];
  const mixed = `0.48*(${b}-${a})`;
  const rows = [
    [`0.36*${a}+0.64*${b}`, mixed],
    [mixed, `0.64*${a}+0.36*${b}`],
  ];
  const result = solveWith("mapped", coupled(rows, LINE, { states: "all" }));
  expectConverged(result, [-6.25, -3.25, -2.25, -0.25]);
  expect(result.weights[1][0]).toBeCloseTo(0.64, 9);
  const [first, second] = result.channelFunctions[0];
  expect(first.value(0.3) / second.value(0.3)).toBeCloseTo(-0.75, 7);
});

test("uncoupled Coulomb channels are degenerate", () => {
  const rows = [0, 1, 2].map((i) => [0, 1, 2].map((j) => (i === j ? "-2/r" : 0)));
  const result = solveWith("mapped", coupled(rows, HALF_LINE, { l: [0, 1, 2], states: { from: 0, to: 4 } }));
  expectConverged(result, [-1, -1 / 4, -1 / 4, -1 / 9, -1 / 9]);
});

test("a coupling alone can bind", () => {
  const coupling = "3.75*sech(x-30)^2";
  expectConverged(
    solveWith(
      "mapped",
      coupled(
        [
          [0, coupling],
          [coupling, 0],
        ],
        LINE,
        { states: "all" },
      ),
    ),
    [-2.25, -0.25],
  );
});

test("coupled channels take periodic ends", () => {
  const problem = coupled(
    [
      [0, 0.25],
      [0.25, 0],
    ],
    [0, "2*pi"],
    { boundary: "periodic", states: { from: 0, to: 4 } },
  );
  expectConverged(solveWith("mapped", problem), [-0.25, 0.25, 0.75, 0.75, 1.25]);
});

test("a table may have more knots than a dense matrix would hold", () => {
  const x = sequence(351, (j) => -7 + 0.04 * j);
  const table = { x, y: x.map((place) => place * place) };
  expectWithinErrors(solveWith("mapped", levels(table, undefined, { states: { from: 0, to: 1 } })), [1, 3]);
});

test("bad input names its cause", () => {
  const solve = (potential, rest?) => () => solveWith("mapped", coupled(potential, [0, 1], rest));
  expect(
    solve([
      ["x", "x"],
      ["2*x", "x"],
    ]),
  ).toThrow(/must equal potential\[0\]\[1\]/);
  expect(solve([["x", "x"], ["x"]])).toThrow(/each of the 2 rows/);
  expect(solve([["x"]], { l: [0, 2] })).toThrow(/each of the 1 channels/);
  expect(() => solveWith("mapped", levels("x^2", HALF_LINE), { alpha: 1 })).toThrow(/needs options.points/);
  expect(() => solveWith("mapped", levels("x^2", HALF_LINE), { points: 5 })).toThrow(/too few points/);
});
