// Meshkov, Stolyarov and Le Roy (2008).
import { describe, expect, test } from "vitest";
import { expectValues } from "../perturbation/support";
import { by, only } from "./support";

const solve = by("numerov");
const lennardJones = (n, depth, states) => ({
  kind: "bound-states",
  potential: `${depth}*(1/r^${2 * n} - 2/r^${n})`,
  domain: [0, "inf"],
  states,
  tolerance: 1e-7,
});

// The paper does not say where its inner wall is. At 0.25 the plain errors are near the printed ones.
function errors(problem, binding, points, alpha) {
  return [false, true].map((correction) => {
    const { values } = solve(problem, { points, alpha, radius: 1, innerWall: 0.25, correction });
    return -values[0].value / binding - 1;
  });
}

describe("the last level on the paper's grids", () => {
  test.each([
    ["II", 6, 3761, 14, 1.79465837537e-5, 5000, 1.07, 1.1e-5, 1e-7],
    ["II", 5, 2165, 14, 1.81287028897e-5, 2000, 1, 8.2e-5, 1.7e-6],
    ["II", 4, 1000, 14, 1.29964564537e-5, 2000, 0.88, 9.1e-6, 3.5e-8],
    ["III", 3, 107000, 300, 1.5738671521e-13, 20000, 0.56, 7.6e-4, 8.2e-6],
    ["III", 3, 107000, 300, 1.5738671521e-13, 40000, 0.56, 4.7e-5, 1.1e-7],
    ["III", 3, 107000, 300, 1.5738671521e-13, 60000, 0.56, 9.4e-6, 1.2e-8],
  ])("Table %s, n = %i, D = %i", (_, n, depth, level, binding, points, alpha, printedPlain, printedCorrected) => {
    const [plain, corrected] = errors(lennardJones(n, depth, only(level)), binding, points, alpha);
    expect(Math.abs(plain / printedPlain - 1)).toBeLessThan(0.2);
    expect(Math.abs(corrected)).toBeLessThan(4 * printedCorrected);
  });

  test("the error is of order 4, and of order 6 with the integral", () => {
    const problem = lennardJones(3, 270, only(14));
    const [coarse, fine] = [1001, 2001].map((points) => errors(problem, 1.55428504268e-7, points, 0.57));
    expect(Math.log2(coarse[0] / fine[0])).toBeCloseTo(4, 0);
    expect(Math.log2(coarse[1] / fine[1])).toBeCloseTo(6, 0);
  });

  test("the map that it chooses is about as good as the paper's", () => {
    const problem = lennardJones(4, 1000, only(14));
    const [own, papers] = [{}, { alpha: 0.88, radius: 1 }].map(
      (map) => solve(problem, { points: 2000, correction: false, ...map }).values[0].error,
    );
    expect(own).toBeLessThan(2 * papers);
  });
});

test("Table I: the deep well has 301 levels", () => {
  const { status, values } = solve(lennardJones(3, 107000, "all"));
  expect([status, values.length]).toEqual(["converged", 301]);
  expect(Math.abs(values[0].value + 106021.67122428)).toBeLessThan(values[0].error + 1e-8);
  expect(Math.abs(values[300].value + 1.5738671521e-13)).toBeLessThan(values[300].error + 1e-23);
});

test("an even grid on a finite domain is of order 4 with a mixed condition too", () => {
  // exp(−x²/2) has u′ = −u at x = 1.
  const problem = {
    kind: "bound-states",
    potential: "x^2",
    domain: [-8, 1],
    boundary: { right: [1, 1] },
    states: only(0),
  };
  const [coarse, fine] = [181, 361].map((points) => solve(problem, { points }).values[0].value - 1);
  expect(Math.log2(coarse / fine)).toBeCloseTo(4, 0);
  expectValues(solve(problem), [1]);
});

test("a grid that is too coarse for a level says so", () => {
  const { status, values, warnings } = solve(lennardJones(6, 3761, "all"), { points: 12 });
  expect(status).toBe("inaccurate");
  expect(values.length).toBeLessThan(15);
  expect(warnings.join(" ")).toMatch(/exists, but the grid of these options does not have it/);
});

test("a fixed grid keeps off the origin of a formula that cancels there", () => {
  const problem = { kind: "bound-states", potential: "-0.2*exp(-r/10)/(1 - exp(-r/10))", domain: [0, "inf"] };
  const [{ value, error }] = solve({ ...problem, states: only(0) }, { points: 1500 }).values;
  expect(Math.abs(value + 0.95 ** 2)).toBeLessThanOrEqual(error);
  expect(error).toBeLessThan(1e-3);
});

test("the map is refused where there is no half line", () => {
  const problem = { kind: "bound-states", potential: "x^2", domain: ["-inf", "inf"] };
  expect(() => solve(problem, { points: 100, alpha: 1 })).toThrow(/needs a finite left end/);
});
