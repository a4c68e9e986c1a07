import { expect, it } from "vitest";
import { erf } from "../src";

// From the C library's erf.
it.each([
  [1e-9, 1.1283791670955127e-9],
  [0.1, 0.1124629160182849],
  [0.5, 0.5204998778130465],
  [0.874, 0.7835498567698438],
  [0.876, 0.7845993470462711],
  [1, 0.8427007929497149],
  [1.624, 0.97836313009865],
  [2, 0.9953222650189527],
  [3, 0.9999779095030014],
  [4.5, 0.9999999998033839],
])("erf(±%d)", (x, value) => {
  expect(Math.abs(erf(x) / value - 1)).toBeLessThanOrEqual(2 * Number.EPSILON);
  expect(erf(-x)).toBe(-erf(x));
});

it("saturates, and passes NaN on", () => {
  expect([5.99, 6, -Infinity, 0, NaN].map(erf)).toEqual([1, 1, -1, 0, NaN]);
});
