// The figures of Körner, Arnold and Döpfner (2022).
import { Complex } from "@eigenwave/math";
import { fixture } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import { expectConverged, expectWithinErrors, solve } from "./support";

const stepsOf = ({ stepCounts }) => (stepCounts.wkb ?? 0) + (stepCounts.rkf45 ?? 0);

test.each([
  ["Fig. 4", "wkb/marching", "airy-50", 0.5, [12, 77, 856], 0.03],
  ["Fig. 13", "wkb/marching", "parabolic-cylinder", 0.05, [21, 166, 1287], 0.03],
  ["Fig. 5", "wkb/rkwkb", "airy-50", 0.5, [16, 171, 2352], 0.12],
  ["Fig. 14", "wkb/rkwkb", "parabolic-cylinder", 0.05, [26, 326, 1543], 0.12],
])("%s: the steps of %s on %s", (_, solver, id, initialStep, counts, share) => {
  const { problem, expected } = fixture(id);
  for (const [j, localTolerance] of [1e-3, 1e-6, 1e-9].entries()) {
    const result = solve(problem, solver, { localTolerance, initialStep });
    expect(Math.abs(stepsOf(result) / counts[j] - 1)).toBeLessThan(share);
    expectWithinErrors(result, expected);
    expect(result.values.at(-1).error).toBeLessThan(100 * localTolerance);
  }
});

test("Fig. 6: 58 steps reach 1e8, where RKWKB takes about 91", () => {
  const { problem, expected } = fixture("airy-1e8");
  const options = { localTolerance: 1e-5, initialStep: 0.5 };
  const result = solve(problem, "wkb/marching", options);
  expect(stepsOf(result)).toBe(58);
  expectWithinErrors(result, expected);
  expect(Math.abs(stepsOf(solve(problem, "wkb/rkwkb", options)) - 91)).toBeLessThan(6);
});

test("RKF45 gives up at once on a phase that it cannot resolve", () => {
  expect(() => solve(fixture("airy-1e6").problem, "wkb/rkf45")).toThrow(/would take over 1000000 steps/);
});

test("the log shows one switch from RKF45 to WKB steps, each within the tolerance", () => {
  const { steps } = solve(fixture("airy-50").problem, "wkb/marching", { localTolerance: 1e-6, log: true });
  expect(steps.map(({ method }) => method[0]).join("")).toMatch(/^r+w+$/);
  expect(steps.map(({ from }) => from)).toEqual([0.1, ...steps.slice(0, -1).map(({ to }) => to)]);
  expect(Math.max(...steps.map(({ estimate }) => estimate))).toBeLessThanOrEqual(1e-6);
});

/** By ε: Ai + i·Bi of −x/ε^(2/3) and its derivative, at x = 1 and at 2, from 30-digit arithmetic. */
const AIRY = {
  "1": [
    [0.5355608832923521, 0.1039973894969446],
    [0.01016056711664521, -0.5923756264227924],
    [0.22740742820168558, -0.4123025879563985],
    [-0.618259020741691, -0.2787951669211695],
  ],
  "0.1": [
    [0.351913571284756, 0.15388270827889014],
    [1.4539525205797463, -3.5625948075444835],
    [0.22920279587004463, 0.22785569634699485],
    [3.1943757857361583, -3.2704962932099866],
  ],
};

/** The relative error at x = 2 of U, eq. (2.8), which is that of Z. */
function errorOnEqualSteps(solver, epsilon, options) {
  const [value, derivative, ...end] = AIRY[epsilon];
  const result = solve(
    { kind: "oscillatory-ivp", a: "x", epsilon, from: 1, value, derivative, at: 2 },
    solver,
    options,
  );
  const exact = end.map(([re, im]) => new Complex(re, im));
  const errors = [result.values[0], result.derivatives[0]].map(({ value, imag }, j) =>
    new Complex(value, imag).sub(exact[j]),
  );
  const size = ([phi, slope]) => Math.hypot(phi.abs(), (epsilon * slope.add(phi.div(8)).abs()) / Math.SQRT2);
  return size(errors) / size(exact);
}

test.each([
  ["wkb/marching", 1, { order: 1 }, 1],
  ["wkb/marching", 0.1, { order: 1 }, 1],
  ["wkb/marching", 1, { order: 2 }, 2],
  ["wkb/marching", 0.1, { order: 2 }, 2],
  ["wkb/rkwkb", 1, {}, 1],
  ["wkb/rkf45", 1, {}, 5],
])("%s at ε = %s with %j is of order %i in the step", (solver, epsilon, options, order) => {
  const [coarse, fine] = [32, 64].map((steps) => errorOnEqualSteps(solver, epsilon, { ...options, steps }));
  expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
});

test("the error of the second-order scheme falls as ε³ on a fixed mesh", () => {
  const [large, small] = [1, 0.1].map((epsilon) => errorOnEqualSteps("wkb/marching", epsilon, { steps: 64 }));
  expect(Math.abs(Math.log10(large / small) - 3)).toBeLessThan(0.2);
});

test.each(["airy-through-turning-point", "burst", "square-barrier"])(
  "the published scheme meets the tolerance of %s",
  (id) => {
    const { problem, expected } = fixture(id);
    expectConverged(solve({ ...problem, tolerance: 1e-6 }, "wkb/marching", { order: 2 }), expected);
  },
);
