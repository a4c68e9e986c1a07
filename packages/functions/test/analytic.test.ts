import { Complex } from "@eigenwave/math";
import { describe, expect, it } from "vitest";
import { callbackFunction, formulaFunction, sumFunctions, tableFunction, termFunction } from "../src";

function series(f, x, step, order, within?) {
  const coefficients = new Float64Array(order + 1).fill(NaN);
  f.taylor(x, step, coefficients, within);
  return [...coefficients];
}

function expectClose(got, expected, tolerance = 1e-14) {
  const size = Math.max(...expected.map(Math.abs));
  expected.forEach((value, k) => {
    expect(Math.abs(got[k] - value), `term ${k}`).toBeLessThanOrEqual(tolerance * size);
  });
}

const FORMULAS = [
  ..."sin cos tan asin acos atan sinh cosh tanh sech exp log sqrt erf".split(" ").map((f) => `${f}(x/2 + x^3/5)`),
  "x^x",
  "2^x - x^2.5",
  "1/x^12 - 2*x^-6",
  "(1 + sin(x))^n/(1 + x^2)",
  "-abs(x - 3)*max(x, 0)*min(x^2, 4)*sign(x) + (0 < x < 2 ? exp(-x) : log(-x))",
];

describe.each(FORMULAS)("%s", (text) => {
  const f = formulaFunction(text, { n: 19 });
  const [x, step] = [0.7, -0.05];

  it("has a Taylor series that sums to its values", () => {
    const terms = series(f, x, step, 40);
    for (const t of [-1, 0.3, 1]) expectClose([terms.reduceRight((sum, c) => sum * t + c)], [f(x + step * t)], 1e-13);
  });

  it("has a complex form that continues that series", () => {
    const t = new Complex(0.6, -0.8);
    const sum = series(f, x, step, 40).reduceRight((total, c) => total.mul(t).add(c), new Complex(0));
    expect(sum.sub(f.complex(t.mul(step).add(x))).abs()).toBeLessThan(1e-13 * sum.abs());
  });

  it("gives the same first terms at any order", () => {
    const long = series(f, x, step, 9);
    for (const order of [0, 1, 4]) expect(series(f, x, step, order)).toEqual(long.slice(0, order + 1));
  });
});

describe("Taylor forms", () => {
  it("are exact for whole powers at a zero of the base", () => {
    expect(series(formulaFunction("x^n", { n: 3 }), 0, 2, 4)).toEqual([0, 0, 0, 8, 0]);
  });

  it("keep their relative accuracy in a far tail", () => {
    const tail = 2 * Math.exp(-400);
    expectClose(series(formulaFunction("sech(x)"), 400, 1, 3), [tail, -tail, tail / 2, -tail / 6]);
    expect(series(formulaFunction("sech(x)^2"), 1000, 1, 2).map(Math.abs)).toEqual([0, 0, 0]);
  });

  it("follow the piece that holds the given point", () => {
    const f = formulaFunction("abs(x - 1) + (x > 1 ? x^2 : 0)");
    expectClose(series(f, 1, 1, 2, 1.5), [1, 3, 1]);
    expectClose(series(f, 1, 1, 2, 0.5), [0, -1, 0]);
    expect(f.complex({ re: 0, im: 1 }, 2)).toEqual(new Complex(-2, 1));
  });

  it("add over terms, tables and constants", () => {
    const x = [1, 2, 3, 4];
    const table = tableFunction({ x, y: [3, 5, 7, 9], interpolation: "linear", tail: { limit: 1, power: 2 } });
    const sum = sumFunctions([table, termFunction({ type: "coulomb", strength: 8 }), formulaFunction("5")]);
    expectClose(series(sum, 2, 0.5, 2, 2.5), [14, 0, 0.25]);
    expectClose(series(sum, 4, 4, 2, 5), [16, -18, 26]);
    expect(sum.complex).toBeUndefined();
  });

  it("are missing where a plain function takes part", () => {
    const sum = sumFunctions([formulaFunction("x"), callbackFunction(Math.sin)]);
    expect([sum.taylor, sum.complex]).toEqual([undefined, undefined]);
  });
});

it("continues erf far from the real axis", () => {
  const erf = formulaFunction("erf(x)");
  // From SciPy's Faddeeva function.
  for (const [re, im, expected] of [
    [1.0, 1.0, [1.3161512816979477, 0.19045346923783463]],
    [-3.0, 2.0, [-0.9989632788568172, -1.1546724379290491e-5]],
    [0.5, 6.0, [-115026164149858.66, 297637986588654.6]],
    [1.01, -4.0, [449844.7672704974, -16851.223079883788]],
  ]) {
    const value = erf.complex({ re, im });
    expectClose([value.re, value.im], expected, 1e-13);
  }
});
