import { describe, expect, test } from "vitest";
import { suspectPoints, tableFunction } from "../src";
import { alternativeInterpolations, INTERPOLATIONS } from "../src/internal";

const grid = (from, to, count) => Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
const tabulate = (f, x, decimals = 17) => ({ x, y: x.map((at) => Number(f(at).toFixed(decimals)) + 0) });
const worst = (f, g, from, to) => Math.max(...grid(from, to, 2001).map((x) => Math.abs(f(x) - g(x))));

const morse = (x) => (1 - Math.exp(-2 * (x - 1.4))) ** 2 - 1;
const lennardJones = (x) => (1.4 / x) ** 12 - 2 * (1.4 / x) ** 6;
const coulombWall = (x) => Math.exp(-x) / x - Math.exp(-x / 2);
/** Dense in the well and sparse far out, as published curves are. */
const published = [...grid(0.9, 3, 22), 3.25, 3.5, 4, 4.5, 5, 6, 8, 10, 20];

describe("the curve", () => {
  test.each(INTERPOLATIONS)("%s passes through the points, in any order", (interpolation) => {
    const { x, y } = tabulate(morse, published.toReversed());
    expect(x.map(tableFunction({ x, y, interpolation }))).toEqual(y);
  });

  test.each([
    ["linear", (x) => 2 * x - 1],
    ["monotone", (x) => 2 * x - 1],
    ["cubic", (x) => x ** 3 - x],
    ["quintic", (x) => x ** 5 - x],
    ["r2-cubic", (x) => 1 / x ** 2 - 3 / x + x],
    ["r2-quintic", (x) => 1 / x ** 2 + x ** 3],
  ])("%s is exact for its own kind of function", (interpolation, f) => {
    const curve = tableFunction({ ...tabulate(f, [0.2, 0.9, 1, 1.2, 1.5, 1.6, 1.9, 2]), interpolation });
    expect(worst(curve, f, 0.2, 2)).toBeLessThan(1e-9);
  });

  test.each([
    ["a 1/x wall", coulombWall, grid(0.1, 6, 60)],
    ["an x^-12 wall", lennardJones, published],
    ["a Morse curve with a sparse end", morse, published],
    ["a well across x = 0", (x) => -1 / Math.cosh(x) ** 2, grid(-6, 6, 81)],
  ])("auto is 20 times closer than a cubic spline on %s", (_name, f, x) => {
    const error = (interpolation) => worst(tableFunction({ ...tabulate(f, x), interpolation }), f, x[0], x.at(-1));
    expect(error("auto")).toBeLessThan(error("cubic") / 20);
  });

  test("auto does not amplify rounding, even at a sparse end", () => {
    expect(worst(tableFunction(tabulate(morse, published, 4)), morse, 0.9, 20)).toBeLessThan(3e-4);
  });

  test("auto does not ring at steps or kinks", () => {
    const well = tableFunction({ x: [0, 1, 1.001, 2, 2.001, 3], y: [0, 0, -1, -1, 0, 0] });
    expect([0.5, 1.5, 2.5].map((x) => Math.round(well(x) * 1e6) / 1e6 + 0)).toEqual([0, -1, 0]);
    expect(worst(tableFunction(tabulate(Math.abs, grid(-3, 3, 25))), Math.abs, -3, 3)).toBeLessThan(1e-9);
  });

  test("auto digs no false well beside a huge value, and does not swing between few points", () => {
    const walled = tableFunction({ x: [0.5, 1, 1.5, 2, 3, 5], y: [1e10, 0, -1, -0.5, -0.1, 0] });
    expect(walled.bounds(0.5, 5)[0]).toBeGreaterThan(-1.5);
    expect(tableFunction({ x: [0.8, 1.2, 2, 8], y: [20, -1, -0.5, 0] }).bounds(0.8, 8)).toEqual([-1, 20]);
  });

  test.each([0, 5])("auto keeps a double well about x = %i symmetric", (centre) => {
    const f = (x) => Math.exp(-4 * (x - centre) ** 2) + (x - centre) ** 2 / 4;
    const curve = tableFunction(tabulate(f, grid(centre - 3, centre + 3, 24), 5));
    expect(worst(curve, (x) => curve(2 * centre - x), centre - 3, centre)).toBeLessThan(1e-11);
  });

  test("auto does not depend on the units", () => {
    const { x, y } = tabulate(morse, published, 6);
    const inSI = tableFunction({ x: x.map((at) => at * 1e-10), y: y.map((value) => value * 1e-21) });
    expect(worst((at) => inSI(at * 1e-10) * 1e21, tableFunction({ x, y }), 0.9, 20)).toBeLessThan(1e-9);
  });

  test("two points give a line, three a parabola, and equal values a constant", () => {
    expect(tableFunction({ x: [1, 3], y: [0, 4] })(2)).toBeCloseTo(2, 14);
    expect(tableFunction({ x: [1, 2, 4], y: [1, 4, 16] })(3)).toBeCloseTo(9, 13);
    for (const c of [0, 7]) expect(tableFunction(tabulate(() => c, published))(15)).toBeCloseTo(c, 13);
  });

  test("thousands of rows are followed to rounding", () => {
    expect(worst(tableFunction(tabulate(morse, grid(0.5, 10, 4000))), morse, 0.5, 10)).toBeLessThan(1e-11);
  });

  test("is NaN outside its range, which a tail extends", () => {
    const table = { x: [1, 2], y: [5, -3] };
    expect([0.999, 2.001, NaN].map(tableFunction(table))).toEqual([NaN, NaN, NaN]);
    const continued = tableFunction({ ...table, tail: { limit: 1, power: 2 } });
    expect(continued.range).toEqual([1, Infinity]);
    expect([2, 4, Infinity].map(continued)).toEqual([-3, 0, 1]);
    expect(continued.bounds(4, Infinity)).toEqual([0, 1]);
    expect(continued.features(1, Infinity).breakpoints).toEqual([2]);
  });

  test("knows its knots, and its extrema between them", () => {
    const curve = tableFunction({
      ...tabulate((x) => x ** 3 - 3 * x, [-2, -1.5, 0.2, 1.7, 2]),
      interpolation: "cubic",
    });
    const near = (values) => values.map((value) => expect.closeTo(value, 10));
    expect(curve.features(-1.5, 2)).toEqual({ breakpoints: [0.2, 1.7], landmarks: near([-1, 1]), complete: true });
    expect(curve.bounds(-1.2, 1.2)).toEqual(near([-2, 2]));
    expect(curve.bounds(0, 0.5)).toEqual(near([-1.375, 0]));
  });

  test.each([
    [{ x: [1, 2], y: [1] }, /x has 2 values and y has 1/],
    [{ x: [1, 2, 1], y: [1, 2, 3] }, /x = 1 is repeated/],
    [{ x: [1, 2], y: [1, NaN] }, /NaN at x = 2/],
    [{ x: [1, 2], y: [1, 2], interpolation: "qubic" }, /did you mean "cubic"/],
    [{ x: [0, 2], y: [1, 2], interpolation: "r2-cubic" }, /needs x > 0/],
    [{ x: [-2, -1], y: [1, 2], tail: { limit: 0, power: 6 } }, /ends at x > 0/],
    [{ x: [1, 2], y: [1, 2], tail: { limit: 0, power: 0 } }, /power must be positive/],
  ])("rejects %j", (table, message) => expect(() => tableFunction(table)).toThrow(message));
});

test("the alternatives share the points, and lie on either side of the curve", () => {
  const table = tabulate(morse, published, 6);
  const curve = tableFunction(table);
  const [above, below] = alternativeInterpolations(table);
  expect(table.x.map(above)).toEqual(table.y);
  for (const x of [0.95, 1.45, 3.1, 15]) {
    expect(above(x)).toBeGreaterThan(curve(x));
    expect(below(x)).toBeLessThan(curve(x));
  }
});

test("a table changed in place gives a new curve", () => {
  const table = tabulate((x) => x, grid(1, 9, 9));
  tableFunction(table);
  table.y = table.x.map((x) => x * x);
  expect(tableFunction(table)(2.5)).toBeCloseTo(6.25, 10);
});

describe("typos", () => {
  test.each([2, 8, 15, 22])("finds a slip in row %i, and no other", (row) => {
    const table = tabulate(morse, published, 6);
    table.y[row] += 0.03;
    const { x, y } = table;
    expect(suspectPoints(table)).toEqual([{ x: x[row], y: y[row], expected: expect.closeTo(morse(x[row]), 2) }]);
  });

  test("finds a lost sign in the last row", () => {
    const table = tabulate(morse, grid(1, 3, 41), 8);
    table.y[40] *= -1;
    expect(suspectPoints(table).map(({ x }) => x)).toEqual([3]);
  });

  test.each([
    ["a steep wall", tabulate(lennardJones, grid(0.5, 8, 20))],
    ["a sparse end", tabulate(morse, published)],
    ["coarse rounding", tabulate(morse, grid(0.8, 10, 300), 3)],
    ["noise", tabulate((x) => morse(x) + 1e-3 * Math.sin(1e6 * x * x), grid(0.8, 10, 3000))],
    ["a kink", tabulate(Math.abs, grid(-3, 3, 25))],
    ["a step", tabulate((x) => (x < 0.1 ? -1.25 : 0), grid(-3, 3, 25))],
  ])("takes %s for no typo", (_name, table) => expect(suspectPoints(table)).toEqual([]));
});
