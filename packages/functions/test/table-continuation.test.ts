import { tableFunction } from "@eigenwave/functions";
import { describe, expect, test } from "vitest";

const x = [1, 1.2, 1.5, 2, 3, 4, 5, 6];
const curveOf = (f, rest) => tableFunction({ x, y: x.map(f), ...rest });
const seriesAt = (curve, at, step) => {
  const coefficients = new Float64Array(30);
  curve.taylor(at, step, coefficients);
  return coefficients.reduce((sum, term) => sum + term);
};

describe("a tail", () => {
  test.each([
    [[10, 6, 8], (r) => 2 - 5 / r ** 6 - 30 / r ** 8 + 900 / r ** 10],
    [undefined, (r) => 2 - 5 / r ** 3.5],
  ])("with the power %j recovers the function", (power, f) => {
    const curve = curveOf(f, { tail: { limit: 2, power } });
    for (const r of [6.5, 9]) expect((curve(r) - 2) / (f(r) - 2)).toBeCloseTo(1, 8);
    expect(seriesAt(curve, 7, 1)).toBeCloseTo(f(8), 13);
  });

  test("is bounded where it turns", () => {
    // The least value is −1/40, at r = 20.
    const [low, high] = curveOf((r) => 10 / r ** 2 - 1 / r, { tail: { limit: 0, power: [1, 2] } }).bounds(6, Infinity);
    expect(low).toBeLessThanOrEqual(-1 / 40);
    expect(high).toBeGreaterThanOrEqual(1 / 9);
  });

  test("names what is wrong with it", () => {
    expect(() => curveOf((r) => r, { tail: { limit: 0 } })).toThrow(/do not approach/);
    expect(() => curveOf((r) => r, { tail: { limit: 0, power: [6, 6] } })).toThrow(/repeated/);
    expect(() => tableFunction({ x: [0, 1], y: [1, 2], tail: { limit: 0, power: [6, 8] } })).toThrow(
      /2 points at x > 0/,
    );
  });
});

describe("a wall", () => {
  test.each([(r) => 70 * Math.exp(-3 * r) - 2, (r) => 5 - 2 * r, (r) => 9 - Math.exp(r)])("recovers %s", (f) => {
    const curve = curveOf(f, { wall: "exponential" });
    expect(curve.range).toEqual([0, 6]);
    for (const r of [0, 0.5]) expect(curve(r)).toBeCloseTo(f(r), 10);
    expect(seriesAt(curve, 0.25, 0.5)).toBeCloseTo(f(0.75), 10);
    expect(curve.bounds(0, 2)[1]).toBeCloseTo(f(0), 10);
    expect(curve.features(0, 1.1).breakpoints).toEqual([1]);
    expect(curve(-0.1)).toBeNaN();
  });

  test("needs three points that fall or rise, at x > 0", () => {
    expect(() => curveOf((r) => (r - 1.2) ** 2, { wall: "exponential" })).toThrow(/no exponential wall/);
    expect(() => tableFunction({ x: [0, 1, 2], y: [4, 2, 1], wall: "exponential" })).toThrow(/x > 0/);
  });
});
