import { Complex } from "@eigenwave/math";
import { createRegistry } from "@eigenwave/registry";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../tooling/testing/seeded";
import quadrature, {
  complexOnePointIntegral,
  complexPhaseIntegral,
  findComplexTurningPoint,
  findTurningPoints,
  onePointIntegral,
  phaseIntegral,
} from "../src";

const { PI, asin, exp, sqrt } = Math;
const registry = createRegistry([quadrature]);
const solve = (potential, energy, k, inside, more = {}) =>
  registry.solve({ kind: "phase-integral", potential, energy, k, inside, ...more });

function expectWithin({ value, error }, exact, accuracy) {
  const size = Complex.from(exact).abs();
  expect(Complex.from(value).sub(exact).abs()).toBeLessThanOrEqual(error + 2e-15 * size);
  expect(error).toBeLessThanOrEqual(accuracy * size);
}

describe("on the real line", () => {
  const morse = (x) => 10 * (1 - exp(-x)) ** 2;
  const well = { potential: morse, energy: 6, ...findTurningPoints(morse, 6, 0) };

  test("energy derivatives come with the action", () => {
    const action = phaseIntegral({ ...well, k: -1, derivatives: 3 });
    expectWithin(action, PI * (sqrt(10) - 2), 1e-10);
    for (const [j, exact] of [PI / 4, PI / 32, (3 * PI) / 256].entries())
      expectWithin(action.derivatives[j], exact, 1e-10);
  });

  test("doubling evaluates no point twice", () => {
    const points = [];
    const potential = (x) => points.push(x) && morse(x);
    const { evaluations } = phaseIntegral({ ...well, potential, k: 0 });
    expect(evaluations).toBeGreaterThan(17);
    expect(new Set(points).size).toBe(evaluations);
  });

  test.each([4, 8, 16, 64])("a fixed size of %i intervals is kept, with an honest error", (intervals) => {
    const result = phaseIntegral({ ...well, k: 1, intervals });
    expect(result.evaluations).toBe(intervals + 1);
    expectWithin(result, -PI / 8, intervals < 16 ? Infinity : 1e-4);
  });

  test("turning points that are a little off are corrected for", () => {
    const turningPoints = well.turningPoints.map((x) => x * (1 + 1e-9));
    expectWithin(phaseIntegral({ ...well, turningPoints, k: 1 }), -PI / 8, 1e-10);
  });

  test.each([
    [-1, (asin(1) - asin(0.6) - 0.48) / 2],
    [0, asin(1) - asin(0.6)],
    [1, -0.75],
    [2, -0.75 - 0.75 ** 3 / 3],
  ])("one turning point, order %i, in both directions", (k, exact) => {
    const common = { potential: (x) => x * x, energy: 1, k };
    expectWithin(onePointIntegral({ ...common, from: 0.6, turningPoint: 1 }), exact, 1e-8);
    expectWithin(onePointIntegral({ ...common, from: -0.6, turningPoint: -1 }), -exact, 1e-8);
  });

  test("bad input is refused", () => {
    expect(() => phaseIntegral({ ...well, k: -2 })).toThrow(/k must be/);
    expect(() => phaseIntegral({ ...well, k: 0, turningPoints: [1, 0] })).toThrow(/must rise/);
    expect(() => phaseIntegral({ ...well, k: 0, turningPoints: [-1, 5] })).toThrow(/reaches the energy/);
    expect(() => findTurningPoints(morse, 6, 5)).toThrow(/not below the energy/);
  });
});

describe("in the complex plane", () => {
  test("Morse integrals at random complex energies are within their errors", () => {
    const random = seeded(1);
    const potential = (r) => r.neg().exp().sub(1).pow(2);
    for (let count = 0; count < 40; count++) {
      const energy = Complex.polar(0.05 + 0.8 * random(), 2 * random() - 1);
      const turningPoints = [1, -1].map((sign) => energy.sqrt().mul(sign).add(1).log().neg());
      if (count % 2) turningPoints.reverse();
      const k = count % 4;
      const exact = energy
        .neg()
        .add(1)
        .pow(-k - 0.5)
        .mul(PI * (-1) ** k);
      expectWithin(complexPhaseIntegral({ potential, energy, turningPoints, k }), exact, [1e-10, 1e-8, 1e-4, 1][k]);
    }
  });

  test("the root stays on one branch where the principal one would jump", () => {
    const potential = (r) =>
      r
        .mul(r)
        .add(r.pow(3).mul({ re: 0, im: 0.1 }))
        .neg();
    const rotated = (r) => potential(r).neg();
    const action = (u, energy) => {
      const turningPoints = [-1, 1].map((guess) => findComplexTurningPoint(u, energy, guess));
      return complexPhaseIntegral({ potential: u, energy, turningPoints, k: -1 });
    };
    expectWithin(action(potential, -1), action(rotated, 1).value.mul({ re: 0, im: 1 }), 1e-10);
  });

  test("one turning point of a linear potential, with its derivative", () => {
    const energy = new Complex(1, 2);
    const result = complexOnePointIntegral({
      potential: (r) => r,
      energy,
      from: 0,
      turningPoint: energy,
      k: 1,
      derivatives: 1,
    });
    expectWithin(result, energy.pow(-0.5).mul(-2), 1e-10);
    expectWithin(result.derivatives[0], energy.pow(-1.5), 1e-9);
  });

  test("a search that finds nothing says so", () => {
    expect(() => findComplexTurningPoint((r) => r.exp(), 0, 1)).toThrow(/no turning point/);
  });
});

describe("the solver", () => {
  test.each([
    ["a narrow well far away", "((x - 1000)/1e-3)^2", 4, 0, 1000, PI * 1e-3],
    ["Morse at order 3", "10*(1 - exp(-x))^2", 6, 3, 0, -PI / 128],
    ["a square well", "abs(x) < 1 ? 0 : 9", 4, 1, 0, 0.25],
    ["a Coulomb well", "-1/x", -0.25, -1, 1, PI],
    ["two wells under one energy", "(abs(x) - 1)^2", 4, 0, 1, PI + 2 * asin(0.5)],
    ["a barrier that touches the energy", "(x^2 - 1)^2", 1, -1, 1, (2 * Math.SQRT2) / 3],
    ["a sliver of a barrier", "x^2 + (abs(x - 0.5) < 1e-9 ? 9 : 0)", 1, 0, 0, PI / 2 + asin(0.5 - 1e-9)],
    ["terms", [{ type: "coulomb", strength: -2 }, "1/x^2"], -0.25, -1, 1, PI],
    ["a table", { x: [-3, -2, -1, 0, 1, 2, 3], y: [9, 4, 1, 0, 1, 4, 9] }, 5, 0, 0, PI],
  ])("%s", (_, potential, energy, k, inside, exact) => {
    const { status, values } = solve(potential, energy, k, inside);
    expect(status).toBe("converged");
    expectWithin(values[0], exact, 1e-10);
  });

  test("a narrow peak in f is not missed", () => {
    const { values } = solve("x^2", 1, 0, 0, { f: "1 + sqrt(1 - x^2)*exp(-((x - 0.3)/1e-5)^2)*(abs(x) < 0.9)" });
    expectWithin(values[0], PI + 1e-5 * sqrt(PI), 1e-10);
    const smooth = solve("x^2", 1, 0, 0, { f: "1 + exp(-(x/1e-6)^2)" });
    expectWithin(smooth.values[0], PI + 1e-6 * sqrt(PI), 1e-10);
  });

  test("the nearest turning points of a rippled callback are found", () => {
    const { turningPoints } = solve((x) => x * x + Math.sin(200 * x) ** 2, 1.25, 0, 0);
    expect(turningPoints[1]).toBeGreaterThan(0.5);
    expect(turningPoints[1]).toBeLessThan(0.5 + PI / 200);
  });

  test("just below the top of a barrier the period grows as a logarithm", () => {
    // For the pendulum's separatrix, 2√2·K(m) → √2·log(16/(1 − m)).
    const gap = 2 ** -30;
    const { values } = solve("-cos(x)", 1 - gap, 0, 0, { tolerance: 1e-6 });
    expectWithin(values[0], Math.SQRT2 * Math.log(32 / gap), 1e-6);
  });

  test("the period at the top of a barrier diverges", () => {
    expect(() => solve("(x^2 - 1)^2", 1, 0, 1)).toThrow(/diverges/);
  });

  test("an integral that is 0 converges with an absolute tolerance", () => {
    const { status, values } = solve("x^2", 1, 1, 0, { absoluteTolerance: 1e-12 });
    expect(status).toBe("converged");
    expect(Math.abs(values[0].value)).toBeLessThanOrEqual(values[0].error);
  });

  test("problems without a well are refused with the cause", () => {
    expect(() => solve("x^2", 1, 0, 3)).toThrow(expect.objectContaining({ code: "invalid-problem", path: "inside" }));
    expect(() => solve("x^2", 1, -2, 0)).toThrow(expect.objectContaining({ code: "invalid-problem", path: "k" }));
    expect(() => solve("10*(1 - exp(-x))^2", 11, 0, 0)).toThrow(/to the right.*no turning point/);
    expect(() => solve("sqrt(x)", 1, 0, 0.5)).toThrow(/no value beyond/);
  });
});
