// Rawitscher and Liss (2011).
import { expect, test } from "vitest";
import { by, lowest, only } from "./support";

const solve = by("hartree");
const string = (states) => ({ kind: "sturm-liouville", w: "1 + 2*x^2", domain: [0, 1], states, tolerance: 1e-11 });

// Table III, which lists 1/λ, by index.
const TABLE = [
  [0, 1.61477559021e-1],
  [1, 4.06257259855e-2],
  [2, 1.8128102969e-2],
  [3, 1.02131986136e-2],
  [4, 6.54130338213e-3],
  [25, 2.42220326385e-4],
  [26, 2.24611142229e-4],
  [27, 2.08854647313e-4],
  [28, 1.94699775697e-4],
  [29, 1.81936592475e-4],
];

test("Table III, to one part in 1e11", () => {
  const { status, values } = solve(string(lowest(30)));
  expect(status).toBe("converged");
  for (const [index, inverse] of TABLE) expect(Math.abs(values[index].value * inverse - 1)).toBeLessThan(5e-12);
});

test.each([
  [16, 0],
  [24, 4],
  [54, 29],
])("the paper's %i points on each side are enough for level %i", (points, index) => {
  const { status, values } = solve(string(only(index)), { points });
  expect(status).toBe("converged");
  expect(Math.abs(values[0].value * new Map(TABLE).get(index) - 1)).toBeLessThan(5e-12);
});

test("the error falls faster than any power of the points, wherever the match is", () => {
  for (const matchingPoint of [0.3, 0.6]) {
    const [first, second, third] = [8, 12, 18].map((points) => {
      const { value, error } = solve(string(only(4)), { points, matchingPoint }).values[0];
      expect(Math.abs(value - 1 / TABLE[4][1])).toBeLessThan(error + 1e-9);
      return error;
    });
    expect(second / first).toBeLessThan(1e-2);
    expect(third / second).toBeLessThan(second / first);
  }
});

test("a match outside the domain is refused", () => {
  expect(() => solve(string(only(0)), { points: 16, matchingPoint: 2 })).toThrow(/matchingPoint: must lie between/);
});

test("takes the principal solution at infinity where p grows exponentially", () => {
  // With t = tanh x this is a uniform string of length 2.
  const problem = { kind: "sturm-liouville", p: "cosh(x)^2", w: "sech(x)^2", domain: ["-inf", "inf"] };
  const { status, values } = by("hartree")({ ...problem, states: { from: 0, to: 1 }, tolerance: 1e-8 });
  expect(status).toBe("converged");
  expect(values.map(({ value }) => value / Math.PI ** 2)).toEqual([expect.closeTo(0.25, 8), expect.closeTo(1, 8)]);
});
