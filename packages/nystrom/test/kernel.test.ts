// Kernel formulas with jumps, kinks and narrow peaks. A separable V = −g(p)·g(q) binds where ∫ p²g²/(p² − E) dp = 1.
import { findRoot } from "@eigenwave/math";
import { applyRule, gaussLegendre, onPanels } from "@eigenwave/quadrature";
import { expect, it } from "vitest";
import { expectLevels, solveWith } from "./support";

const levels = (kernel, rest = {}, method = "momentum") =>
  solveWith(method, { potential: [{ type: "kernel", kernel }], states: "all", tolerance: 1e-5, ...rest });

const levelWhere = (condition) => -(findRoot(condition, 1e-3, 1e5) ** 2);
const overlap = (product, edges, kappa) =>
  applyRule(onPanels(gaussLegendre(40), edges), (p) => (p * p * product(p)) / (p * p + kappa * kappa));
/** ∫ p²/(p² + κ²) dp from 0. */
const upTo = (p, kappa) => p - kappa * Math.atan(p / kappa);

it("follows a sharp cut-off", () => {
  const exact = [levelWhere((kappa) => upTo(2, kappa) - 1)];
  expectLevels(levels("max(p,q) < 2 ? -1 : 0", { tolerance: 1e-10 }), exact);
  expectLevels(levels("max(p,q) < 2 ? -1 : 0", {}, "vector"), exact);
});

it("knows what the jumps of a thin shell cost, where only q shows that there is one", () => {
  const result = levels("q > 3 ? (q < 3.001 ? (p > 3 ? (p < 3.001 ? -2000 : 0) : 0) : 0) : 0", { tolerance: 1e-2 });
  expectLevels(result, [levelWhere((kappa) => 2000 * overlap(() => 1, [3, 3.001], kappa) - 1)]);
});

it("does not call a kernel converged whose jump the mesh cannot follow", () => {
  const { status, warnings } = levels("p^2 + q^2 < 4 ? -1 : 0", { tolerance: 0.1 });
  expect(status).toBe("inaccurate");
  expect(warnings.join()).toMatch(/cannot follow/);
});

it("follows a kink", () => {
  const exact = levelWhere((kappa) => overlap((p) => 3 * (2 - p) ** 2, [0, 1, 2], kappa) - 1);
  expectLevels(levels("-3*max(0, 2 - p)*max(0, 2 - q)"), [exact]);
});

const peak = (centre, width) => (p) => Math.exp(-2 * ((p - centre) / width) ** 2) / width;
const around = (centre, width) => [-6, 0, 6].map((steps) => centre + steps * width);

it.each([
  [0.1, 1e-10],
  [1e-6, 1e-5],
])("finds the level of a peak of width %f", (width, tolerance) => {
  const exact = levelWhere((kappa) => overlap(peak(3, width), around(3, width), kappa) - 1);
  expectLevels(levels(`-exp(-((p - 3)/${width})^2 - ((q - 3)/${width})^2)/${width}`, { tolerance }), [exact]);
});

it("finds a narrow peak that a parameter places", () => {
  const exact = levelWhere((kappa) => overlap(peak(3, 1e-5), around(3, 1e-5), kappa) - 1);
  expectLevels(levels("-exp(-((p - c)/w)^2 - ((q - c)/w)^2)/w", { parameters: { c: 3, w: 1e-5 } }), [exact]);
});

it("finds a peak far from the kernel's scale", () => {
  const exact = levelWhere((kappa) => overlap(peak(1e4, 30), around(1e4, 30), kappa) - 1);
  const result = levels("-1e6*exp(-p^2 - q^2) - exp(-((p - c)/30)^2 - ((q - c)/30)^2)/30", {
    parameters: { c: 1e4 },
    states: { from: 0, to: 0 },
  });
  expectLevels(result, [exact]);
});

it("finds a peak off the diagonal", () => {
  const strength = (centre, kappa) => overlap(peak(centre, 0.01), around(centre, 0.01), kappa);
  const exact = levelWhere((kappa) => strength(3, kappa) * strength(5, kappa) - 1);
  const term = (p, q) => `100*exp(-((${p} - 3)/0.01)^2 - ((${q} - 5)/0.01)^2)`;
  expectLevels(levels(`-1e-9*exp(-p^2 - q^2) - ${term("p", "q")} - ${term("q", "p")}`), [exact]);
});
