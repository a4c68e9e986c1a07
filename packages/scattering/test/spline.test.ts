import { fixture } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import { reid, solveWith } from "./support";

const [exact] = fixture("reid-24mev").expected;
const run = (options) =>
  solveWith("spline", { ...reid, energies: 24, tolerance: 1e-4 }, { eta: 10, measure: false, ...options });
const missInDegrees = (options) => ((run(options).values[0].value - exact) * 180) / Math.PI;

// Eyre and Wright (1988), recomputed. They print −0.015 for the last, which does not reproduce.
test.each([
  ["galerkin", 4, -19.9, 0.05],
  ["galerkin", 10, -0.352, 5e-4],
  ["galerkin", 18, -0.004, 5e-5],
  ["collocation", 4, 7.97, 5e-3],
  ["collocation", 10, -0.582, 5e-4],
  ["collocation", 18, -0.007, 5e-4],
])("the error of %s on %d ungraded nodes is %d°", (projection, nodes, miss, rounding) => {
  expect(Math.abs(missInDegrees({ projection, nodes }) - miss)).toBeLessThan(rounding);
});

test.each(["galerkin", "collocation"])(
  "grading ten nodes by arc length gains more than tenfold by %s",
  (projection) => {
    const options = { projection, nodes: 10, omega: 0, gradings: 4 };
    expect(Math.abs(missInDegrees(options))).toBeLessThan(Math.abs(missInDegrees({ ...options, gradings: 0 })) / 10);
  },
);

// σ before any grading is from Tables II and V.
test.each([
  ["galerkin", 0, 0.023],
  ["galerkin", 0.25, 0.02],
  ["collocation", 0, 0.024],
  ["collocation", 0.25, 0.023],
])("σ of %s with ω = %d starts at %d and falls", (projection, omega, start) => {
  const { sigma } = run({ projection, omega, nodes: 10, gradings: 4 }).waves[0];
  expect(Math.abs(sigma[0] - start)).toBeLessThan(1.5e-3);
  expect(sigma[4]).toBeLessThan(sigma[0] / 10);
});

test("grading stops at the σ asked for", () => {
  const { sigma } = run({ nodes: 10, sigma: 5e-3 }).waves[0];
  expect(sigma.at(-1)).toBeLessThan(5e-3);
  expect(sigma.at(-2)).toBeGreaterThan(5e-3);
});

test("grading stops when the mesh cycles", () => {
  const { sigma, cycle } = run({ projection: "collocation", nodes: 5, omega: 1, gradings: 200 }).waves[0];
  expect(sigma.at(-1) / sigma.at(-1 - cycle)).toBeCloseTo(1, 2);
  expect(sigma.at(-1) / sigma.at(-2)).not.toBeCloseTo(1, 1);
  expect(sigma.length).toBeLessThan(100);
});

test("a fixed mesh has a measured error", () => {
  const [{ value, error }] = run({ nodes: 10, measure: true }).values;
  expect(error / Math.abs(value - exact)).toBeCloseTo(1, 1);
  expect(() => run({ gradings: 2 })).toThrow(/options.gradings: needs the option nodes/);
});

test("collocation meets a tolerance too", () => {
  const { status, values } = solveWith(
    "spline",
    { ...reid, energies: 24, tolerance: 1e-6 },
    { projection: "collocation" },
  );
  expect(status).toBe("converged");
  expect(Math.abs(values[0].value - exact)).toBeLessThan(values[0].error);
});
