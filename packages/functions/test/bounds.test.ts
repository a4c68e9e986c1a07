import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { callbackFunction, formulaFunction, sumFunctions, termFunction } from "../src";
import { formulas, PARAMETERS, uniform } from "./random-formulas";

describe("bounds", () => {
  it.each([
    ["x^2", -2, 3, 0, 9],
    ["x*x", -2, 3, 0, 9],
    ["x^n", -2, 3, -8, 27],
    ["x^-2", -2, 1, 0.25, Infinity],
    ["-1/x", 0, 2, -Infinity, -0.5],
    ["1/x", -2, 0, -Infinity, -0.5],
    ["1/x", -1, 1, -Infinity, Infinity],
    ["sin(x)", 0, 2, 0, 1],
    ["cos(x)", -Infinity, 0, -1, 1],
    ["tan(x)", 1, 2, -Infinity, Infinity],
    ["sqrt(x)", -1, 4, 0, 2],
    ["log(x)", -2, -1, -Infinity, Infinity],
    ["-3*sech(x - 1000)^2", -Infinity, Infinity, -3, 0],
    ["abs(x) < 1 ? -50 : 0", 2, Infinity, 0, 0],
    ["abs(x) < 1 ? -50 : 0", -0.5, 0.5, -50, -50],
    ["x > 0 ? sqrt(x) : 7", -4, -1, 7, 7],
    ["5", -Infinity, Infinity, 5, 5],
  ])("of %s on [%d, %d] are exact", (text, from, to, low, high) => {
    const bounds = formulaFunction(text, PARAMETERS).bounds(from, to);
    expect(bounds.map((end) => end + 0)).toEqual([low, high]);
  });

  it.each([
    ["x^4 - 25*x^2", 10, Infinity, 7500, Infinity],
    ["x^4 - 25*x^2", -Infinity, -10, 7500, Infinity],
    ["1/x^12 - 2/x^6", 0, 0.5, 3968, Infinity],
    ["x^2*exp(-x)", 10, Infinity, 0, 100 * Math.exp(-10)],
    ["x^2*exp(-x^2)", 3, Infinity, 0, 9 * Math.exp(-9)],
    ["exp(-2*x) - 2*exp(-x)", -Infinity, -2, Math.exp(4) - 2 * Math.exp(2), Infinity],
    ["exp(x)/(1 + exp(x))", 5, Infinity, 1 / (1 + Math.exp(-5)), 1],
    ["x/sqrt(1 + x^2)", 1, Infinity, Math.SQRT1_2, 1],
  ])("of %s on [%d, %d] follow the leading term", (text, from, to, low, high) => {
    const bounds = formulaFunction(text).bounds(from, to);
    expect(bounds[0]).toBeCloseTo(low, 7);
    expect(bounds[1]).toBeCloseTo(high, 7);
  });

  it("show that a double well has a floor", () => {
    const [low] = formulaFunction("x^4 - 25*x^2").bounds(-Infinity, Infinity);
    expect(low).toBeGreaterThan(-Infinity);
    expect(low).toBeLessThanOrEqual(-156.25);
  });

  it("keep a term that has underflowed at the near end", () => {
    expect(formulaFunction("1/x - exp(x - 1000)").bounds(1, Infinity)[0]).toBe(-Infinity);
  });

  it("cover terms and sums, and claim nothing of a callback", () => {
    const yukawa = termFunction({ type: "yukawa", strength: -2, mu: 1 });
    const sum = sumFunctions([yukawa, termFunction({ type: "linear", strength: 3 })]);
    expect(sum.bounds(1, Infinity)[0]).toBeCloseTo(3 - 2 / Math.E, 12);
    expect(sumFunctions([yukawa, callbackFunction(Math.sin)]).bounds(1, 2)).toEqual([-Infinity, Infinity]);
  });

  it("enclose the values of random formulas", () => {
    const reach = fc.oneof(
      uniform(-4, 1).map((exponent) => 10 ** exponent),
      fc.constant(Infinity),
    );
    const stretches = fc.oneof(
      fc.tuple(uniform(-4, 4), reach, reach).map(([x, left, right]) => [x - left, x + right]),
      fc.tuple(uniform(0, 3), reach).map(([x, right]) => [x, x + right]),
      reach.map((right) => [0, right]),
      reach.map((left) => [-left, 0]),
    );
    fc.assert(
      fc.property(formulas, stretches, (text, [from, to]) => {
        const f = formulaFunction(text, PARAMETERS);
        const [low, high] = f.bounds(from, to);
        const [first, last] = [Math.max(from, -15), Math.min(to, 15)];
        for (let i = 0.37; i < 40; i++) {
          const x = first + ((last - first) * i) / 40;
          const value = f(x);
          const slack = 1e-11 * (1 + Math.abs(value));
          if (Number.isFinite(value) && !(low - slack <= value && value <= high + slack)) {
            expect.fail(`${value} at ${x} is outside [${low}, ${high}]`);
          }
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
