import { describe, expect, it, vi } from "vitest";
import { findMinimum, findRoot } from "../src";

describe("findRoot", () => {
  it.each([1e-200, 1, 1e200])("converges fast to the last digit at scale %d", (scale) => {
    const f = vi.fn((x) => (x / scale) ** 2 - 2);
    expect(Math.abs(findRoot(f, 0, 3 * scale) / scale - Math.SQRT2)).toBeLessThan(5e-16);
    expect(f.mock.calls.length).toBeLessThan(16);
  });

  it("finds a jump, a flat zero and a zero at an end", () => {
    expect(findRoot((x) => (x < 0.3 ? -1 : Infinity), 1e300, -1e300)).toBeCloseTo(0.3, 15);
    expect(findRoot((x) => (x - 1) ** 9, 0, 3)).toBeCloseTo(1, 15);
    expect(findRoot((x) => x - 2, 2, 5)).toBe(2);
  });

  it("refuses a bracket that is none", () => {
    expect(() => findRoot(Math.exp, 0, 1)).toThrow("no sign change");
    expect(() => findRoot(Math.log, -1, 2)).toThrow("no sign change");
    expect(() => findRoot(Math.atan, -1, Infinity)).toThrow("finite ends");
  });
});

describe("findMinimum", () => {
  it("finds a smooth minimum and a kink", () => {
    const { x, value } = findMinimum((r) => r ** -12 - 2 * r ** -6, 0, 3);
    expect(x).toBeCloseTo(1, 7);
    expect(value).toBeCloseTo(-1, 13);
    expect(findMinimum((r) => Math.abs(r - 0.3), 1, 0, 1e-13).x).toBeCloseTo(0.3, 12);
  });

  it("approaches an end without evaluating it", () => {
    const f = vi.fn((x) => x);
    expect(findMinimum(f, 1, 2).x).toBeCloseTo(1, 7);
    expect(f.mock.calls.every(([x]) => x > 1 && x < 2)).toBe(true);
  });
});
