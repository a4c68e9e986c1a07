import { describe, expect, test } from "vitest";
import { generator } from "./families";
import { expectConverged, expectThrown, expectWithinErrors, solve } from "./support";
import { randomWell, WELL_NAMES } from "./wells";

const LINE = ["-inf", "inf"];
const level = (n) => ({ from: n, to: n });
const levels = (fields, options?) => solve({ kind: "bound-states", ...fields }, "wkb/quantization", options);

test.each([
  [1, 50.240152, 1e-6],
  [3, 50.256266, 1e-6],
  [5, 50.2562546, 1e-7],
])("order %i gives E₁₀ = %f for the quartic oscillator of Luppi (1987)", (order, value, lastPlace) => {
  const result = levels({ potential: "x^4", domain: LINE, states: level(10) }, { order });
  expect(Math.abs(result.values[0].value - value)).toBeLessThan(lastPlace);
  expectWithinErrors(result, [50.2562545167], 1e-12);
});

test("the error is the last term", () => {
  const [third, fifth] = [3, 5].map(
    (order) => levels({ potential: "x^4", domain: LINE, states: level(10) }, { order }).values[0],
  );
  expect(fifth.error / Math.abs(fifth.value - third.value)).toBeCloseTo(1, 2);
});

test.each(WELL_NAMES)("%s wells are within their errors at any scale", (name) => {
  const random = generator(5);
  let converged = 0;
  for (let count = 0; count < 12; count++) {
    const { problem, expected } = randomWell(name, random);
    const result = levels(problem);
    const isShort = result.warnings.some((warning) => /has no root/.test(warning));
    expectWithinErrors(result, isShort ? expected.slice(0, result.values.length) : expected);
    if (result.status === "converged") converged++;
  }
  // The series is exact for some, and asymptotic for the rest.
  expect(converged).toBeGreaterThanOrEqual(["poschlTeller", "kratzer", "tangent"].includes(name) ? 2 : 12);
});

test.each([
  ["dirichlet", 27.588387809882445],
  ["neumann", 27.288179121523985],
])("a %s wall has its terms of third and fifth order", (left, airyZero) => {
  const fields = { potential: "x", domain: [0, "inf"], boundary: { left }, states: level(30) };
  const errors = [1, 3, 5].map((order) => Math.abs(levels(fields, { order }).values[0].value - airyZero));
  expect(errors[1]).toBeLessThan(1e-3 * errors[0]);
  expect(errors[2]).toBeLessThan(2e-3 * errors[1]);
});

test.each([
  ["x*x*x*x/(x*x)", [-3, 3.1], "x^2"],
  ["exp(log(x))*x + 0*log(x)", [0, "inf"], "x^2"],
])("%s has the levels of its limit at 0", (potential, domain, plain) => {
  const [found, due] = [potential, plain].map((formula) => levels({ potential: formula, domain, states: level(1) }));
  expect(Math.abs(found.values[0].value - due.values[0].value)).toBeLessThan(
    found.values[0].error + due.values[0].error,
  );
});

test("a term that diverges is given up once, not at every level", () => {
  const result = levels({ potential: "abs(x)^1.5", domain: LINE, states: { from: 0, to: 3 }, tolerance: 1e-6 });
  expect(result.warnings.join(" ")).toMatch(/a lower order stands in/);
  expect(result.stats.evaluations).toBeLessThan(1e6);
});

describe("what the series cannot see is in the error", () => {
  test("a wall behind the barrier", () => {
    // The odd solution x·exp(−x²/2)·(2x² − 3) vanishes at the wall, and has E = 7.
    const result = levels({ potential: "x^2", domain: [Math.sqrt(1.5), "inf"], states: level(0) });
    expectWithinErrors(result, [7]);
    const boxed = levels({ potential: "x^2", domain: [-3, 3], states: level(0) });
    expect(boxed.values[0].value).toBeCloseTo(1, 9);
    expect(boxed.values[0].error).toBeGreaterThan(7e-4);
    expect(boxed.status).toBe("inaccurate");
  });

  test("a narrow bump outside the well", () => {
    const result = levels({ potential: "x^2 + 0.01*exp(-((x - 2)/0.001)^2)", domain: LINE, states: level(0) });
    // To first order, its area times ψ².
    expectWithinErrors(result, [1 + 1e-5 * Math.exp(-4)]);
    expect(result.values[0].error).toBeLessThan(1e-6);
  });

  test("a level that the condition lacks", () => {
    const result = levels({ potential: "-0.1*exp(-x^2)", domain: LINE, states: "all" });
    expect(result.status).toBe("inaccurate");
    expect(result.warnings[0]).toMatch(/Level 0 exists/);
  });
});

test("all the levels of a Morse well, also from a plain function", () => {
  const exact = Array.from({ length: 6 }, (_, n) => 36 - (5.5 - n) ** 2);
  expectConverged(levels({ potential: "36*(1 - exp(-x))^2", domain: LINE, states: "all", tolerance: 1e-8 }), exact);
  const potential = (x) => 36 * (1 - Math.exp(-x)) ** 2;
  expectConverged(
    levels({ potential, domain: [-4, 30], states: { from: 0, to: 2 }, tolerance: 1e-7 }),
    exact.slice(0, 3),
  );
});

test("a window holds the levels on its edges", () => {
  const result = levels({ potential: "x^2", domain: LINE, states: { between: [5, 9] } });
  expectConverged(result, [5, 7, 9]);
  expect(result.values[0].index).toBe(2);
});

test("a high angular momentum", () => {
  const result = levels({ potential: "-2/x", domain: [0, "inf"], l: 60, states: { from: 0, to: 1 }, tolerance: 1e-8 });
  expectConverged(result, [-1 / 61 ** 2, -1 / 62 ** 2]);
});

test.each([
  [{ potential: "x^4 - 25*x^2", domain: LINE }, /several wells/],
  [{ potential: "x^2 - 300*exp(-((x - 12)/0.05)^2)", domain: LINE }, /several wells/],
  [{ potential: "-2/x", domain: [0, "inf"] }, /singular end/],
  [{ potential: "-abs(x)^(-0.9)", domain: [-1, 1] }, /has a pole/],
  [{ potential: "abs(x) < 1 ? -50 : 0", domain: LINE }, /jumps past the energy/],
  [{ potential: "x^2", domain: [0, 2], boundary: { left: [2, 1] } }, /Dirichlet and Neumann/],
])("declines %j", (fields, reason) => {
  expectThrown(() => levels(fields), "unsupported", reason);
});

test("has no even order", () => {
  expectThrown(() => levels({ potential: "x^2", domain: LINE }, { order: 2 }), "invalid-problem", /1, 3 or 5/);
});
