import { splineLattice } from "@eigenwave/collocation";
import { multiply } from "@eigenwave/core-linalg";
import { expect, test } from "vitest";
import { expectHonest, HALF_LINE, levels, sequence, solveWith } from "./support";

const derivativesFrom = (first, order) => sequence((order - 1) / 2, (j) => [...new Array(first + 2 * j).fill(0), 1]);

test.each([
  [10, [4.76e-1, 1.93e-1, 9.42e-2, 8.39e-2]],
  [20, [7.26e-2, 3.86e-3, 8.63e-4, 7.56e-4]],
  [30, [2.85e-2, 5.84e-4, 7.25e-5, 9.02e-5]],
  [50, [9.6e-3, 6.53e-5, 6.49e-6, 5.69e-6]],
  [80, [3.67e-3, 9.46e-6, 2.22e-8, 7.29e-9]],
])("the derivative of sin x on %i points meets Table II", (count, row) => {
  for (const [column, order] of [3, 5, 7, 9].entries()) {
    const knots = sequence(count + 1, (j) => (7.5 * Math.PI * j) / count);
    const boundary = { left: derivativesFrom(0, order), right: derivativesFrom(1, order) };
    const { points, derivative } = splineLattice({ knots, order, boundary });
    const slopes = multiply(derivative(1), points.map(Math.sin));
    const error = slopes.reduce((sum, slope, j) => sum + Math.abs(slope / Math.cos(points[j]) - 1), 0) / count;
    // The table is rounded to three digits.
    expect(error).toBeLessThan(1.005 * row[column]);
  }
});

test("weights integrate on uneven knots, with fixed and with periodic ends", () => {
  const knots = sequence(41, (j) => (Math.PI * j) / 20 + 0.2 * Math.sin((Math.PI * j) / 20));
  const integral = ({ points, weights }, f) => weights.reduce((sum, weight, j) => sum + weight * f(points[j]), 0);
  expect(integral(splineLattice({ knots }), (x) => x * (2 * Math.PI - x))).toBeCloseTo((4 * Math.PI ** 3) / 3, 9);
  expect(integral(splineLattice({ knots, boundary: "periodic" }), (x) => Math.cos(x) ** 2)).toBeCloseTo(Math.PI, 6);
});

test("a lattice refuses what it cannot be built from", () => {
  expect(() => splineLattice({ knots: [0, 1, 2, 3], order: 4 })).toThrow(/odd number/);
  expect(() => splineLattice({ knots: [0, 2, 1, 3] })).toThrow(/strictly rising/);
  expect(() => splineLattice({ knots: [0, 1, 2, 3], order: 3, boundary: { left: [[1], [0, 1]] } })).toThrow(
    /up to 1 rows/,
  );
});

test.each([
  [3, [2.9e-3, 1.7e-2, 6.1e-2]],
  [5, [2.3e-4, 1.6e-3, 6.5e-3]],
  [7, [1.7e-5, 1.2e-4, 5.2e-4]],
  [9, [1.6e-6, 1.1e-5, 5.1e-5]],
])("order %i reproduces the Morse errors of Table III to a tenth", (order, row) => {
  const problem = levels("25*(exp(-4*(r-3))-2*exp(-2*(r-3)))", HALF_LINE, { kinetic: 0.5, states: { from: 0, to: 2 } });
  const result = solveWith("bspline", problem, { order, points: 80, interval: [0, 12] });
  const exact = sequence(3, (n) => -((5 - Math.SQRT2 * (n + 0.5)) ** 2));
  expectHonest(result, exact);
  for (const [n, { value }] of result.values.entries()) {
    expect(Math.abs(Math.abs(value / exact[n] - 1) / row[n] - 1)).toBeLessThan(0.1);
  }
});

test("a fixed lattice takes mixed and periodic ends", () => {
  const surface = levels(0, [0, 20], { boundary: { left: [1, 1] }, states: { from: 0, to: 0 } });
  const result = solveWith("bspline", surface, { points: 160 });
  expectHonest(result, [-1]);
  expect(result.values[0].value).toBeCloseTo(-1, 6);
  const ring = levels(0, [0, "2*pi"], { boundary: "periodic", states: { from: 3, to: 3 } });
  expect(solveWith("bspline", ring, { points: 32 }).values[0].value).toBeCloseTo(4, 8);
});

test("finds a very deep level without chaining the hundreds above it into one group", () => {
  // Pryce (1993), test problem 45.
  const problem = levels("-x^(-1.9)", [0, 1], { states: { from: 0, to: 2 }, tolerance: 1e-4 });
  const [{ value, error }] = solveWith("bspline", problem).values;
  expect(Math.abs(value + 615213.7450207362)).toBeLessThan(Math.min(error, 1));
});
