import { observe, solve } from "eigenwave";
import { describe, expect, it } from "vitest";

const { sqrt, exp, abs, PI } = Math;
const LINE = ["-inf", "inf"];
const first = (count, formula) => Array.from({ length: count }, (_, n) => formula(n));
const levels = (potential, domain, count, more = {}) =>
  observe({ kind: "bound-states", potential, domain, states: { from: 0, to: count - 1 }, ...more });

/** Each is within its own error of the exact value, and that error is below `limit`, relative to the largest. */
function expectObserved(observed, exact, limit = 1e-8) {
  const size = Math.max(...exact.map(abs)) || 1;
  expect(observed).toHaveLength(exact.length);
  for (const [n, { value, error }] of observed.entries()) {
    expect(abs(value - exact[n]), `value ${n}`).toBeLessThanOrEqual(error + 1e-14 * abs(exact[n]));
    expect(error, `error ${n}`).toBeLessThan(limit * size);
  }
}

describe("expectation values", () => {
  const hydrogen = levels("-2/r", [0, "inf"], 20, { l: 1 });
  it.each([
    ["r", (n) => (3 * n * n - 2) / 2],
    ["r^2", (n) => (n * n * (5 * n * n - 5)) / 2],
    ["1/r", (n) => 1 / n ** 2],
    ["1/r^3", (n) => 1 / (3 * n ** 3)],
  ])("of %s in hydrogen", (f, formula) => {
    expectObserved(
      hydrogen.expectation(f),
      first(20, (k) => formula(k + 2)),
    );
  });

  it("have an infinite error where the integral diverges", () => {
    expect(levels("-2/r", [0, "inf"], 1).expectation("1/r^3")[0].error).toBe(Infinity);
  });

  it("take a step, a parameter, a function and a weight", () => {
    const box = levels(0, [0, 1], 1, { parameters: { c: 0.3 } });
    expectObserved(box.expectation("x < c ? 1 : 0"), [0.3 - Math.sin(0.6 * PI) / (2 * PI)]);
    expectObserved(
      box.expectation((x) => (x < 0.3 ? 1 : 0)),
      [0.3 - Math.sin(0.6 * PI) / (2 * PI)],
    );
    const laguerre = observe({ kind: "sturm-liouville", p: "x*exp(-x)", w: "exp(-x)", domain: [0, "inf"] });
    expectObserved(
      laguerre.expectation("x"),
      first(10, (n) => 2 * n + 1),
    );
  });

  it("find two narrow wells that are far apart", () => {
    // To first order in the cubic term, the mean of x² is 1e8 − 1.
    expectObserved(levels("(x^2 - 1e8)^2/4e8", LINE, 2).expectation("x^2/1e8"), [1 - 1e-8, 1 - 1e-8], 1e-5);
  });

  it("admit that only symmetry fixes the position in an unresolved double well", () => {
    const well = levels("x^4 - 25*x^2", LINE, 2);
    expect(well.expectation("x")[0].error).toBeGreaterThan(1);
    expect(well.expectation("x^2")[0].error).toBeLessThan(1e-8);
  });

  it("carry the error of a loose solve", () => {
    const loose = levels("-20*sech(x)^2", LINE, 1, { tolerance: 1e-2 });
    expectObserved(loose.expectation("sech(x)^2"), [8 / 9], 1e-3);
  });

  it("refuse a bad function and a kind without levels", () => {
    expect(() => hydrogen.expectation("rr")).toThrow(/^f: /);
    expect(() => hydrogen.expectation("sqrt(3 - r)")).toThrow(/NaN at x = /);
    expect(() => observe({ kind: "integral", integrand: 1, domain: [0, 1] })).toThrow(/^kind: /);
  });
});

describe("matrix elements", () => {
  it("of the oscillator's position connect neighbours only", () => {
    const exact = first(20, (i) => first(20, (j) => (abs(i - j) === 1 ? -sqrt(Math.max(i, j) / 2) : 0)));
    expectObserved(levels("x^2", LINE, 20).matrix("x").flat(), exact.flat());
  });

  it("obey the sum rule of Thomas, Reiche and Kuhn", () => {
    const quartic = levels("x^4", LINE, 24, { kinetic: 0.7 });
    const energies = quartic.result.values.map(({ value }) => value);
    const sum = quartic
      .matrix("x")[1]
      .reduce((total, { value }, n) => total + (energies[n] - energies[1]) * value ** 2, 0);
    expect(sum).toBeCloseTo(0.7, 9);
  });

  it("give Poisson's distribution as the Franck-Condon factors of a displaced oscillator", () => {
    const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
    const [factors] = levels("x^2", LINE, 1).franckCondon(levels("(x-2)^2 + 50", [-20, 30], 18));
    expectObserved(
      factors,
      first(18, (n) => (exp(-2) * 2 ** n) / factorial(n)),
    );
  });

  it("overlap two boxes where both are", () => {
    expectObserved(levels(0, [0, 1], 1).overlaps(levels(0, [0, 2], 2))[0], [(4 * sqrt(2)) / (3 * PI), sqrt(0.5)]);
  });
});

it("gives rotational constants that are the slope of a level in l(l + 1)", () => {
  // Kratzer's levels are −1/(n + s + 1)², with s(s + 1) = 30 + l(l + 1).
  expectObserved(
    levels("30/r^2 - 2/r", [0, "inf"], 5).rotationalConstants(),
    first(5, (n) => 2 / (11 * (n + 6) ** 3)),
  );
});

describe("derivatives by parameters", () => {
  it("of Morse levels, the kinetic factor among them", () => {
    const [D, a, k] = [188, 0.7, 1.3];
    const parameters = { D, a, c: 1000, k, unused: 0 };
    const found = levels("D*(exp(-2*a*(x-c)) - 2*exp(-a*(x-c)))", LINE, 8, { parameters, kinetic: "k" }).derivatives();
    const root = (n) => sqrt(D) - a * sqrt(k) * (n + 0.5);
    expectObserved(
      found.D,
      first(8, (n) => -root(n) / sqrt(D)),
    );
    expectObserved(
      found.a,
      first(8, (n) => 2 * root(n) * sqrt(k) * (n + 0.5)),
    );
    expectObserved(
      found.k,
      first(8, (n) => (root(n) * a * (n + 0.5)) / sqrt(k)),
    );
    expectObserved(
      found.c,
      first(8, () => 0),
      1e-7,
    );
    expectObserved(
      found.unused,
      first(8, () => 0),
    );
  });

  it("of a problem whose p and w have them", () => {
    const jacobi = {
      kind: "sturm-liouville",
      p: "(1-x^2)^(a+1)",
      w: "(1-x^2)^a",
      parameters: { a: 2 },
      domain: [-1, 1],
    };
    expectObserved(
      observe(jacobi).derivatives().a,
      first(10, (n) => 2 * n),
    );
  });

  it("where they move an end, a condition or a wall", () => {
    expectObserved(
      levels(0, [0, "L"], 3, { parameters: { L: 2 } }).derivatives().L,
      first(3, (n) => -(((n + 1) * PI) ** 2) / 4),
    );
    expectObserved(
      levels(0, [0, "inf"], 1, { parameters: { h: 3 }, boundary: { left: ["h", 1] } }).derivatives().h,
      [-6],
    );
    expectObserved(levels("x < L ? 0 : inf", [0, 9], 1, { parameters: { L: 2 } }).derivatives().L, [-(PI ** 2) / 4]);
  });

  it("agree with differences of the levels", () => {
    const problem = (g) => ({
      kind: "bound-states",
      potential: "x^2 + g*exp(-x^2)*cos(3*g*x)",
      domain: LINE,
      parameters: { g },
      tolerance: 1e-13,
    });
    const [up, down] = [1.5 + 1e-5, 1.5 - 1e-5].map((g) => solve(problem(g)).values);
    for (const [n, { value }] of observe(problem(1.5)).derivatives(["g"]).g.entries()) {
      expect(value).toBeCloseTo((up[n].value - down[n].value) / 2e-5, 7);
    }
  });

  it("name the nearest parameter to an unknown one", () => {
    expect(() => levels("k*x^2", LINE, 1, { parameters: { kappa: 1, k: 1 } }).derivatives(["kapa"])).toThrow(/kappa/);
  });
});

it.each([
  ["shooting/numerov", 1e-8],
  ["shooting/numerov", 1e-4],
  ["collocation/fd3", 1e-6],
  ["nystrom/propagator", 1e-9],
])("errors hold for %s at %f, whose waves need not gain from a tighter tolerance", (solver, tolerance) => {
  const oscillator = levels("x^2", LINE, 3, { solver, tolerance });
  expect(oscillator.result.solver).toBe(solver);
  expectObserved(oscillator.expectation("x^2"), [0.5, 1.5, 2.5], 1e-2);
});
