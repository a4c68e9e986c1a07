import { formulaFunction } from "@eigenwave/functions";
import { applyRule, gaussLegendre, onPanels } from "@eigenwave/quadrature";
import { fixture } from "@eigenwave/test-fixtures";
import { describe, expect, test } from "vitest";
import { layered, smooth } from "./families";
import { gapStates, range, registry } from "./support";

const FIBRE = "sin(x)-40/(1+x^2)";

function expectLevels({ status, values, warnings }, levels, uncertainty = 0) {
  expect(status, warnings.join(" ")).toBe("converged");
  expect(values).toHaveLength(levels.length);
  for (const [i, { value, error }] of values.entries()) {
    expect(Math.abs(value - levels[i])).toBeLessThanOrEqual(error + uncertainty);
  }
}

describe("every level and no other", () => {
  test.each(range(12))("behind a Kronig–Penney lattice, seed %i", (seed) => {
    const { problem, levels, uncertainty, edges } = layered(seed);
    const result = registry.solve(problem);
    expectLevels(result, levels, uncertainty);
    expect(result.bandEdges.above / edges[1]).toBeCloseTo(1, 9);
  });

  test.each([0, 1, 3])("in a smooth lattice, seed %i", (seed) => {
    const { problem, levels, uncertainty } = smooth(seed);
    expectLevels(registry.solve(problem), levels, uncertainty);
  });

  test("in a plain function with jumps", () => {
    const { problem, levels, uncertainty } = layered(21);
    const formula = formulaFunction(problem.potential);
    expectLevels(registry.solve({ ...problem, potential: (x) => formula(x) }), levels, uncertainty);
  });

  // With u′ + ε·u = 0 on a constant, the level lies ε² below the band and reaches 1/ε out.
  test.each([1e-2, 1e-5])("%f² below the edge", (epsilon) => {
    const result = gapStates("1", [0, 1 - epsilon ** 2 / 2], { boundary: { left: [epsilon, 1] }, period: 1 });
    expectLevels(result, [1 - epsilon ** 2]);
  });

  test("hydrogen, from a window that is open below", () => {
    expectLevels(gapStates("-2/x", ["-inf", -0.05]), [-1, -1 / 4, -1 / 9, -1 / 16]);
  });

  test("an attractive inverse square, whose waves no polynomial follows", () => {
    const levels = [0, 1].map((n) => -1 / (n + 0.8) ** 2);
    expectLevels(gapStates("-0.16/x^2 - 2/x", [-2, -0.2]), levels, 1e-15);
  });

  test("a pair that rounding cannot split, far from the end, with orthogonal functions", () => {
    const wells = "-2*sech(x - 60)^2 - 2*sech(x - 160)^2";
    const result = gapStates(wells, [-2, -0.1]);
    expectLevels(result, [-1, -1]);
    const [f, g] = result.eigenfunctions;
    const rule = onPanels(gaussLegendre(12), range(221));
    expect(applyRule(rule, (x) => f.value(x) * g.value(x))).toBeCloseTo(0, 9);
  });

  test("a well 150 periods out holds the level that it holds 15 periods out", () => {
    const [near, far] = [15, 150].map((periods) =>
      gapStates(`sin(x) - exp(-4*(x - 2*pi*${periods} + 1.5)^2)`, [-1, -0.39]),
    );
    expect(near.values).toHaveLength(1);
    expectLevels(far, [near.values[0].value], near.values[0].error);
  });

  test("a hard wall is a later start", () => {
    const { expected, problem } = fixture("photonic-fibre");
    expectLevels(gapStates(`x < 0 ? inf : ${FIBRE}`, problem.between, { domain: [-3, "inf"] }), expected, 1e-15);
  });

  test("a window that ends 1e-11 to either side of a level", () => {
    const [level] = fixture("photonic-fibre").expected;
    const counts = [-1e-11, 1e-11].map(
      (step) => gapStates(FIBRE, [0, level + step], { tolerance: 1e-3 }).values.length,
    );
    expect(counts).toEqual([0, 1]);
  });
});

test("the bands of sin x are Mathieu's, and the period is found", () => {
  const { bandEdges, period, warnings } = gapStates("sin(x)", [0, 0.5]);
  expect(bandEdges.below).toBeCloseTo(-0.34767, 5);
  expect(bandEdges.above).toBeCloseTo(0.5948, 5);
  expect(period).toBeCloseTo(2 * Math.PI, 13);
  expect(warnings).toEqual(["No level lies between 0 and 0.5."]);
});

test.each([
  ["sin(x) + 0.3*sin(17*x) + 0.2*cos(x/3)", 6 * Math.PI],
  ["50*exp(-2000*sin(x)^2)", Math.PI],
  ["sin(x) + 1/sqrt(1 + x)", 2 * Math.PI],
  [(x) => x % 0.5, 0.5],
])("the period of %s", (potential, period) => {
  expect(gapStates(potential, [-3, -2]).period).toBeCloseTo(period, 12);
});

describe("eigenfunctions", () => {
  test("match a closed form, beyond the cut too", () => {
    const [u] = gapStates("0", [-1, -1e-3], { boundary: { left: [0.1, 1] }, period: 1 }).eigenfunctions;
    const { values, derivatives } = u.sample([0, 2.3, 77.7]);
    for (const [i, x] of [0, 2.3, 77.7].entries()) {
      expect(values[i]).toBeCloseTo(Math.sqrt(0.2) * Math.exp(-0.1 * x), 11);
      expect(derivatives[i]).toBeCloseTo(-0.1 * values[i], 11);
    }
    expect(u.value(u.support[1])).toBeLessThan(1e-11);
  });

  test("are orthonormal, start upwards and solve the equation", () => {
    const { eigenfunctions, values } = gapStates(FIBRE, [-0.3, 0.589]);
    const rule = onPanels(gaussLegendre(12), range(500));
    for (const [i, u] of eigenfunctions.entries()) {
      expect(u.derivative(0)).toBeGreaterThan(0);
      expect(applyRule(rule, (x) => u.value(x) ** 2)).toBeCloseTo(1, 9);
      expect(applyRule(rule, (x) => u.value(x) * eigenfunctions[(i + 1) % 4].value(x))).toBeCloseTo(0, 9);
      const energy = applyRule(rule, (x) => u.derivative(x) ** 2 + (Math.sin(x) - 40 / (1 + x * x)) * u.value(x) ** 2);
      expect(energy).toBeCloseTo(values[i].value, 9);
    }
  });
});

test("a window that ends on the edge is a doubt", () => {
  const result = gapStates("-12*sech(x)^2", [-100, 0]);
  expect(result.status).toBe("inaccurate");
  expect(result.warnings[0]).toMatch(/Levels above .* may be missing/);
  expect(result.values[0].value).toBeCloseTo(-4, 12);
});

test.each([
  [/between: overlaps a band.*\(-0.34766913, 0.59479997\)/, "invalid-problem", FIBRE, [0, 0.6]],
  [/overlaps a band/, "invalid-problem", FIBRE, [0.7, 0.8]],
  [/overlaps a band/, "invalid-problem", FIBRE, [0, 1]],
  [/overlaps a band/, "invalid-problem", "400*cos(x)", [-390, -380]],
  [/continuum, which starts at about 0$/, "invalid-problem", "-exp(-x)", [-1, 1]],
  [/falls to the centre/, "invalid-problem", "sin(x) - 0.27/x^2", [0, 0.5]],
  [/NaN/, "invalid-problem", "sin(x) + exp(-x)*sqrt(x - 1)", [0, 0.5]],
  [/NaN/, "invalid-problem", "sin(x) + sqrt(50 - x)", [0, 0.5]],
  [/domain: must be/, "invalid-problem", FIBRE, [0, 0.5], { domain: [0, 100] }],
  [/between: must end/, "invalid-problem", FIBRE, [0, "inf"]],
  [/pole .* at x = 5/, "unsupported", "sin(x) + 1/abs(x - 5)", [0, 0.5], { tolerance: 1e-3 }],
  [/pole .* at x = 5/, "unsupported", (x) => Math.sin(x) - 1 / (x - 5) ** 2, [0, 0.5]],
  [/bound-states/, "unsupported", "x^2", [0, 10]],
  [/no period was found/, "unsupported", "sin(x) + sin(sqrt(2)*x)", [-0.3, 0]],
  [/does not settle/, "unsupported", "sin(x) - 1/log(2 + x)", [0, 0.1]],
  [/does not settle/, "unsupported", "sin(x)", [0, 0.1], { period: 6.2832 }],
  [/too far from its background/, "failed", "sin(x) - exp(-(x - 1e6)^2)", [0, 0.5]],
])("refusal: %s", (message, code, ...given) => {
  expect(() => gapStates(...given)).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});
