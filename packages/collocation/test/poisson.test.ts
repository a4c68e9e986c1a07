import { erf } from "@eigenwave/math";
import { expect, test } from "vitest";
import { expectConverged, expectHonest, expectWithinErrors, sequence, solveWith } from "./support";

const solve = (problem, options?) => solveWith("bspline", { kind: "poisson", ...problem }, options);
const EXPONENTIAL = "exp(-r)/(8*pi)";
const potentialOfExponential = (r) => (1 - (1 + r / 2) * Math.exp(-r)) / r;

test.each([
  [10, 4.8e-4],
  [20, 3.3e-5],
  [30, 6.4e-6],
  [50, 7.6e-7],
])("%i radial points meet Table IV", (points, published) => {
  const at = sequence(points, (j) => ((j + 0.5) * 6) / points);
  const result = solve({ density: EXPONENTIAL, extent: 45, at }, { order: 5, points, interval: [0, 6] });
  const exact = at.map(potentialOfExponential);
  expectHonest(result, exact);
  expect(result.values.reduce((sum, { value }, j) => sum + Math.abs(value / exact[j] - 1), 0) / points).toBeLessThan(
    published,
  );
});

test.each([
  [10, 4.2e-2],
  [20, 4.5e-3],
  [30, 8.3e-4],
])("%i³ graded points meet the energy of Table V", (points, published) => {
  const knots = sequence(points + 1, (j) => (12 * Math.sinh(2.5 * ((2 * j) / points - 1))) / Math.sinh(2.5));
  const problem = { geometry: "cartesian", density: EXPONENTIAL, extent: 12, at: [[1, 0, 0]] };
  const result = solve(problem, { order: 5, knots });
  expectHonest(result, [potentialOfExponential(1)]);
  expect(Math.abs((2 * result.energy.value) / result.charge ** 2 / 0.3125 - 1)).toBeLessThan(published);
});

test("a uniform ball has its potential, charge and energy, on any scale", () => {
  const result = solve({ density: "r < 1e-15 ? 3e45/(4*pi) : 0", extent: 1e-13, at: [0, 0.5e-15, 2e-15, 1] });
  expectConverged(result, [1.5e15, 1.375e15, 0.5e15, 1]);
  expect(result.charge).toBeCloseTo(1, 10);
  expect(result.energy.value / 1e15).toBeCloseTo(0.6, 10);
  expect(result.potential(4e-15) / 1e15).toBeCloseTo(0.25, 10);
});

test("a density may be singular at the origin", () => {
  expectConverged(solve({ density: "exp(-r)/(4*pi*r)", extent: 50, at: [0, 2] }), [1, (1 - Math.exp(-2)) / 2]);
  expectConverged(solve({ density: "r^-1.5/(4*pi)", extent: 1, at: [0.25, 2] }), [4 / 3, 1 / 3]);
});

test("a density may go as 1/r²", () => {
  expectWithinErrors(solve({ density: "1/(4*pi*r^2)", extent: 1, at: [0.25, 2] }), [1 + Math.log(4), 0.5]);
});

test("a plain function's tiny ball is found, with its edge", () => {
  const density = (r) => (r < 3.7e-6 ? 3 / (4 * Math.PI * 3.7e-6 ** 3) : 0);
  expectWithinErrors(solve({ density, extent: 1, at: [0, 0.5] }), [1.5 / 3.7e-6, 2]);
});

test("a tiny nucleus and a thin shell keep their tails", () => {
  const nucleus = { density: "(1e36*exp(-(1e12*r)^2) + exp(-r^2))/pi^1.5", extent: 8, at: [0.5], tolerance: 1e-8 };
  expectWithinErrors(solve(nucleus), [2 + 2 * erf(0.5)]);
  const density = "(1e10*exp(-(1e10*(r - 1))^2) + exp(-r^2))/(4*pi^1.5*r)";
  expectWithinErrors(solve({ density, extent: 8, at: [0] }), [1.5], "inaccurate");
});

test("a spike between the lattice points shows in the error", () => {
  const withSpike = (width, charge) => ({
    geometry: "cartesian",
    density: `(exp(-r^2) + ${charge / width ** 3}*exp(-(r/${width})^2))/pi^1.5`,
    extent: 6,
    at: [[2, 0, 0]],
    tolerance: 1e-3,
  });
  expectWithinErrors(solve(withSpike(0.01, 1), { points: 12 }), [erf(2) / 2 + 0.5], "inaccurate");
  expectWithinErrors(solve(withSpike(0.02, 1e-6)), [erf(2) / 2 + 0.5e-6]);
});

test("in space, rounding stays within the error at the default tolerance", () => {
  const result = solve({ geometry: "cartesian", density: "exp(-r^2)/pi^1.5", extent: 7, at: [[0, 0, 0]] });
  expectWithinErrors(result, [2 / Math.sqrt(Math.PI)]);
});

test("strong screening keeps the relative accuracy of a faint potential", () => {
  const a = 200;
  const outside = (r) => ((1 - 1 / a) * Math.exp(-a * (r - 1))) / (2 * a * a * r);
  const result = solve({ density: "r < 1 ? 1/(4*pi) : 0", extent: 3, screening: a, at: [0.5, 1.01, 1.2] });
  expectConverged(result, [1 / a ** 2, outside(1.01), outside(1.2)]);
});

test("a small charge far from the origin is found, and its potential holds inside the lattice and beyond", () => {
  const at = [
    [3, -2, 1.2],
    [4, -2, 1],
    [0, 0, 0],
    [40, 5, 5],
  ];
  const density = "exp(-4*((x-3)^2+(y+2)^2+(z-1)^2))*8/pi^1.5";
  const result = solve({ geometry: "cartesian", density, extent: 8, at, tolerance: 1e-6 });
  expectConverged(
    result,
    at.map(([x, y, z]) => Math.hypot(x - 3, y + 2, z - 1)).map((d) => erf(2 * d) / d),
  );
  expect(result.energy.value).toBeCloseTo(Math.sqrt(2 / Math.PI), 5);
});

test("bad input names its cause", () => {
  expect(() => solve({ density: "sqrt(1-r)", extent: 2, at: 0 })).toThrow(/density.*NaN/);
  expect(() => solve({ density: 1, extent: 2, at: [-1] })).toThrow(/cannot be negative/);
  expect(() => solve({ density: 1, extent: 2, geometry: "cartesian", at: [[0, 0]] })).toThrow(/\[x, y, z\]/);
});

test("an odd lattice gives the field of a dipole along z", () => {
  const density = "(exp(-x^2-y^2-(z-0.5)^2)-exp(-x^2-y^2-(z+0.5)^2))/pi^1.5";
  const result = solve(
    {
      geometry: "cartesian",
      density,
      extent: 6,
      at: [
        [0, 0, 2],
        [0, 0, -9],
      ],
    },
    { points: 31 },
  );
  const exact = [erf(1.5) / 1.5 - erf(2.5) / 2.5, 1 / 9.5 - 1 / 8.5];
  expectHonest(result, exact);
  for (const [j, { value }] of result.values.entries()) expect(value).toBeCloseTo(exact[j], 5);
});
