import { describe, expect, test } from "vitest";
import {
  chebyshevCoefficientMatrix,
  chebyshevCoefficients,
  chebyshevDerivativeMatrix,
  chebyshevIntegralMatrix,
  chebyshevPoints,
  chebyshevSeriesIntegralMatrix,
  chebyshevValueMatrix,
  chebyshevValues,
  differentiateChebyshev,
  evaluateChebyshev,
  integrateChebyshev,
} from "../src";

const times = (rows, vector) => rows.map((row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));
const distance = (got, wanted) => Math.max(...Array.from(wanted, (value, i) => Math.abs(got[i] - value)));

describe.each(["extrema", "zeros"])("on the %s", (grid) => {
  test.each([4, 5, 17, 30])("%i values of a cubic give its coefficients, and back", (n) => {
    const values = chebyshevPoints(n, grid).map((t) => 4 * t ** 3 + 2 * t * t);
    const exact = Array.from(values, (_, k) => [1, 3, 1, 1][k] ?? 0);
    expect(distance(chebyshevCoefficients(values, grid), exact)).toBeLessThan(4e-15);
    expect(distance(chebyshevValues(exact, grid), values)).toBeLessThan(8e-15);
    expect(distance(times(chebyshevCoefficientMatrix(n, grid), values), exact)).toBeLessThan(4e-15);
    expect(distance(times(chebyshevValueMatrix(n, grid), exact), values)).toBeLessThan(8e-15);
  });

  test("the matrices are exact on the highest degree", () => {
    const points = chebyshevPoints(6, grid);
    const check = (matrix, exact) => {
      const values = points.map((t) => t ** 5 + 1);
      expect(distance(times(matrix, values), points.map(exact))).toBeLessThan(2e-14);
    };
    check(chebyshevDerivativeMatrix(6, grid), (t) => 5 * t ** 4);
    check(chebyshevIntegralMatrix(6, grid, "left"), (t) => (t ** 6 - 1) / 6 + t + 1);
    check(chebyshevIntegralMatrix(6, grid, "right"), (t) => (1 - t ** 6) / 6 + 1 - t);
  });
});

test("series are evaluated, differentiated and integrated", () => {
  const series = chebyshevCoefficients(chebyshevPoints(20).map(Math.exp));
  const at = (coefficients) => evaluateChebyshev(coefficients, 0.3);
  expect(at(series)).toBeCloseTo(Math.exp(0.3), 14);
  expect(at(differentiateChebyshev(series))).toBeCloseTo(Math.exp(0.3), 13);
  expect(at(integrateChebyshev(series))).toBeCloseTo(Math.exp(0.3) - 1 / Math.E, 14);
  expect(at(times(chebyshevSeriesIntegralMatrix(20, "right"), series))).toBeCloseTo(Math.E - Math.exp(0.3), 14);
});

test("the integral equation of Rawitscher and Liss gives their string's lowest mode", () => {
  // Eq. (54) with R = 1 + 2r² on [0, 1], by power iteration; Table I lists 1/Λ.
  const r = chebyshevPoints(30, "zeros").map((t) => (t + 1) / 2);
  const [left, right] = ["left", "right"].map((side) => chebyshevIntegralMatrix(30, "zeros", side));
  const green = (mode) => {
    const weighted = (factor) => r.map((x, i) => factor(x) * (1 + 2 * x * x) * mode[i]);
    const [inner, outer] = [
      times(
        left,
        weighted((x) => x),
      ),
      times(
        right,
        weighted((x) => 1 - x),
      ),
    ];
    return r.map((x, i) => ((1 - x) * inner[i] + x * outer[i]) / 2);
  };
  let mode = r;
  for (let step = 0; step < 30; step++) mode = green(mode);
  expect(green(mode)[15] / mode[15]).toBeCloseTo(0.16147755902115, 12);
});

test("bad sizes and names are refused", () => {
  expect(() => chebyshevCoefficients([1])).toThrow(/number of points/);
  expect(() => chebyshevPoints(4, "roots")).toThrow(/unknown grid/);
  expect(() => integrateChebyshev([1], "up")).toThrow(/unknown side/);
});
