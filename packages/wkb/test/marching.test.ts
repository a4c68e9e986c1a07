import { fixture } from "@eigenwave/test-fixtures";
import { describe, expect, test } from "vitest";
import { generator, randomProblem, SHAPES } from "./families";
import { expectConverged, expectThrown, expectWithinErrors, solve } from "./support";

const ivp = (a, from, value, derivative, at, more = {}) => ({
  kind: "oscillatory-ivp",
  a,
  from,
  value,
  derivative,
  at,
  ...more,
});
const pairs = (list) => list.map(({ re, im }) => [re, im]);

describe.each(Object.keys(SHAPES))("%s", (shape) => {
  test("is within its errors, and converges unless rounding forbids it", () => {
    const random = generator(1);
    let converged = 0;
    for (let count = 0; count < 60; count++) {
      const { problem, expected, uncertainty } = randomProblem(shape, random);
      const result = solve(problem);
      expectWithinErrors(result, pairs(expected), uncertainty);
      if (result.status === "converged") converged++;
    }
    expect(converged).toBeGreaterThanOrEqual(48);
  });

  test.each(["wkb/marching", "wkb/rkwkb"])("is within its errors by the published steps of %s", (solver) => {
    const random = generator(2);
    for (let count = 0; count < 3; count++) {
      const { problem, expected, uncertainty } = randomProblem(shape, random);
      const options = solver === "wkb/marching" ? { order: 2 } : {};
      expectConverged(solve({ ...problem, tolerance: 1e-3 }, solver, options), pairs(expected), uncertainty);
    }
  });
});

describe("initial value problems", () => {
  test("keep their digits from a start on an integrable singularity", () => {
    // ₀F₁(; 1/3; −(200/3)²)
    expectConverged(solve(ivp("1/sqrt(x)", 0, 1, 0, 1, { epsilon: 0.01 })), [-0.2376808513973969]);
  });

  test("give values and derivatives at points in any order, on both sides", () => {
    const at = [3, -40, 0, 0.5, 3, -1e-300, 100];
    const result = solve(ivp(4, 0, 1, [0, 2], Float64Array.from(at)));
    expectConverged(
      result,
      at.map((x) => [Math.cos(2 * x), Math.sin(2 * x)]),
    );
    expectWithinErrors(
      { values: result.derivatives },
      at.map((x) => [-2 * Math.sin(2 * x), 2 * Math.cos(2 * x)]),
    );
  });

  test.each([1e-2, 1e-4, 1e-6, 1e-8])("take a handful of steps at ε = %f", (epsilon) => {
    const result = solve(ivp("1 + x^2", 0, 1, 0, 1, { epsilon, tolerance: 1e-6 }));
    expect(result.status).toBe("converged");
    expect(result.stats.evaluations).toBeLessThan(150);
  });

  test("count the rounding of the phase", () => {
    const { problem, expected } = fixture("airy-1e8");
    const result = solve(problem);
    expectWithinErrors(result, expected);
    expect(result.status).toBe("inaccurate");
  });

  test("see the start of a route that is 1e25 times as long as what happens there", () => {
    // (1 + x)·sin(n·x/(1 + x)) solves it.
    const far = 1e25;
    expectConverged(solve(ivp("400/(1 + x)^4", 0, 0, 20, far)), [far * Math.sin(20)]);
  });

  test("take plain functions, with jumps that are not declared", () => {
    const result = solve(ivp((x) => (x < Math.PI / 4 ? 4 : 9), 0, 1, 0, 2));
    expectConverged(result, [(-2 / 3) * Math.sin(3 * (2 - Math.PI / 4))]);
    expectThrown(() => solve(ivp(Math.cos, 0, 1, 0, 2), "wkb/rkwkb"), "unsupported", /derivatives/);
  });

  test("take tables", () => {
    const { problem, expected } = fixture("airy-50");
    const x = [0, 10, 25, 50];
    for (const options of [{}, { order: 2 }]) {
      const table = { ...problem, a: { x, y: x, interpolation: "linear" }, tolerance: 1e-5 };
      expectConverged(solve(table, "wkb/marching", options), expected, 1e-13);
    }
  });

  test("start on a Coulomb singularity with the regular solution", () => {
    expectConverged(solve(ivp("2/x - 1", 0, 0, 1, [1, 3])), [Math.exp(-1), 3 * Math.exp(-3)]);
  });

  test("do not trust a decaying solution that rounding has swamped", () => {
    const result = solve(ivp(-1, 0, 1, -1, [1, 50]));
    expectWithinErrors(result, [Math.exp(-1), Math.exp(-50)]);
    expect(result.status).toBe("inaccurate");
  });

  test("grow to the end of the range of doubles, and say so beyond it", () => {
    expectConverged(solve(ivp(-1, 0, 1, 1, 700)), [Math.exp(700)]);
    expectThrown(() => solve(ivp(-1, 0, 1, 1, 800)), "failed", /overflows/);
  });

  test.each([
    [ivp("1/(x - 0.5)", 0, 1, 1, 1), "failed", /too singular at x = 0.49/],
    [ivp("sqrt(x)", 1, 1, 0, -1), "invalid-problem", /^a: is NaN/],
    [ivp(1, 0, 1, 0, []), "invalid-problem", /^at: .*at least one point/],
    [ivp({ x: [0, 1, 2], y: [1, 2, 3] }, 0, 1, 0, [1, 3]), "invalid-problem", /^at\[1\]: 3 lies outside/],
    [ivp(1, 0, 1, 0, 1, { epsilon: 0 }), "invalid-problem", /^epsilon/],
  ])("name what is wrong: %#", (problem, code, message) => {
    expectThrown(() => solve(problem), code, message);
  });
});

describe("transmission", () => {
  test("through Eckart's barrier, from deep tunnelling to far above, at any ε", () => {
    const random = generator(3);
    for (let count = 0; count < 30; count++) {
      const epsilon = random.decades(-6, 0);
      const energies = [1 - epsilon * random.between(0, 0.9), 1 + epsilon, 3, Math.max(1 - 30 * epsilon, 0.1)];
      const exact = energies.map((energy) => {
        const [a, b] = [Math.sqrt(energy), Math.sqrt(1 - epsilon ** 2 / 4)].map((root) => (Math.PI * root) / epsilon);
        return 1 / (1 + ((Math.exp(b - a) * (1 + Math.exp(-2 * b))) / (1 - Math.exp(-2 * a))) ** 2);
      });
      const problem = {
        kind: "transmission",
        potential: "sech(x - 7)^2",
        domain: [-20, 35],
        kinetic: epsilon ** 2,
        energies,
      };
      expectConverged(solve({ ...problem, tolerance: 1e-6 }), exact, 1e-14 / epsilon);
    }
  });

  test("over a step at the very end of the domain, and not into a closed lead", () => {
    const result = solve({ kind: "transmission", potential: "x < 1 ? 0 : 3", domain: [0, 1], energies: [2, 3, 4] });
    expectConverged(result, [0, 0, 8 / 9]);
    expect(result.warnings).toEqual([expect.stringMatching(/Up to E = 3/)]);
  });

  test("needs a finite domain", () => {
    const problem = { kind: "transmission", potential: "sech(x)", domain: [0, "inf"], energies: 1 };
    expectThrown(() => solve(problem), "invalid-problem", /^domain: must be finite/);
  });
});

describe("density and current", () => {
  test("of a free Fermi sea", () => {
    const problem = {
      kind: "carrier-density",
      potential: 0,
      domain: [0, 1],
      kinetic: 4,
      distribution: 1,
      at: [1, 0.3],
    };
    expectConverged(solve({ ...problem, wavenumbers: [0, 3], injection: "left" }), [3, 3, 9]);
    expectConverged(solve({ ...problem, wavenumbers: [0, 3] }), [3, 3, -9]);
  });

  test("from k = 0, where the leads lie at a potential other than 0", () => {
    const result = solve({ kind: "carrier-density", potential: 7, domain: [0, 1], distribution: "exp(-k^2)", at: 0.3 });
    expectConverged(result, [Math.sqrt(Math.PI) / 2, -0.5]);
  });

  test("of a narrow beam on a broad background", () => {
    const distribution = "exp(-k^2) + 1000*exp(-((k - 3)/1e-4)^2)";
    const result = solve({ kind: "carrier-density", potential: 0, domain: [0, 1], distribution, at: 0 });
    expectConverged(result, [0.6 * Math.sqrt(Math.PI), -0.5 - 0.3 * Math.sqrt(Math.PI)]);
  });

  test("of a resonant double barrier, which are mirror images from the two sides", () => {
    const potential = "abs(x - 60) < 2.5 || abs(x - 70) < 2.5 ? 0.3 : 0";
    const distribution = "log(1 + exp((0.04 - 0.5687*k^2)/0.026))";
    const diode = { kind: "carrier-density", potential, domain: [0, 130], kinetic: 0.5687, distribution };
    const [density, current] = solve({ ...diode, at: 30 }).values;
    expectConverged(solve({ ...diode, at: 100, injection: "left" }), [density.value, -current.value], 1e-10);
  });

  test("against a step that lets nothing through", () => {
    // On the step |ψ|² = 4k²/V.
    const problem = { kind: "carrier-density", potential: "x < 0 ? 25 : 0", domain: [-1, 1], distribution: "k", at: 0 };
    expectConverged(solve({ ...problem, wavenumbers: [0, 4] }), [4 ** 4 / 25, 0]);
  });
});
