import { expect, it } from "vitest";
import { evaluateConstant, formulaFunction } from "../src/index";

/** Each function with an equal formula in the older ones. */
const IDENTITIES = [
  ["e^x", "exp(x)"],
  ["ln(x)", "log(x)"],
  ["log10(x)", "log(x)/log(10)"],
  ["expm1(x)", "2*exp(x/2)*sinh(x/2)"],
  ["log1p(x)", "log(1 + x)"],
  ["erfc(x)", "2 - erf(x) - 1"],
  ["cot(x)", "1/tan(x)"],
  ["coth(x)", "cosh(x)/sinh(x)"],
  ["csch(x)", "2/(exp(x) - exp(-x))"],
  ["asinh(x)", "log(x + sqrt(x^2 + 1))"],
  ["acosh(x + 1)", "log(x + 1 + sqrt(x^2 + 2*x))"],
  ["atanh(x/9)", "log((9 + x)/(9 - x))/2"],
  ["gammainc(3, x)", "1 - exp(-x)*(1 + x + x^2/2)"],
  ["gammainc(0.5, x^2)", "erf(x)"],
  ["gamma(x + 1)/gamma(x)", "x"],
  ["gamma(x)*gamma(1 - x)", "pi/sin(pi*x)"],
  ["mod(x - 20, 10)", "x"],
  ["heaviside(x - 1) + floor(x/9)", "x > 1"],
];

it.each(IDENTITIES)("%s is %s, in every mode", (text, equal) => {
  const [f, g] = [formulaFunction(text), formulaFunction(equal)];
  for (const x of [0.3, 1.7, 4.6]) {
    const tolerance = 1e-12 * Math.abs(g(x));
    expect(Math.abs(f(x) - g(x))).toBeLessThanOrEqual(tolerance);
    expect(Math.abs((f.near?.(x)(1e-30) ?? NaN) - g(x))).toBeLessThanOrEqual(tolerance);
    const [terms, expected] = [f, g].map((h) => {
      const coefficients = new Float64Array(6);
      h.taylor?.(x, 0.1, coefficients);
      return coefficients;
    });
    for (const [k, term] of terms.entries()) expect(Math.abs(term - expected[k])).toBeLessThanOrEqual(tolerance);
    const z = { re: x, im: 0.2 };
    expect(
      f
        .complex?.(z)
        .sub(g.complex?.(z) ?? NaN)
        .abs(),
    ).toBeLessThanOrEqual(tolerance);
    const [low, high] = f.bounds(x - 0.01, x + 0.01);
    expect(low - tolerance <= g(x) && g(x) <= high + tolerance).toBe(true);
  }
});

it.each([
  ["gamma(6)", 120],
  ["gamma(0.5)", Math.sqrt(Math.PI)],
  ["gamma(-1.5)", (4 * Math.sqrt(Math.PI)) / 3],
  ["gamma(1/3)*gamma(2/3)", (2 * Math.PI) / Math.sqrt(3)],
  ["erfc(2)", 4.677734981047266e-3],
  ["erfc(10)", 2.088487583762545e-45],
  ["gammainc(2, 30)", 1 - 31 * Math.exp(-30)],
  ["mod(-1, 3)", 2],
  ["heaviside(0)", 0.5],
])("%s is %d", (text, expected) => {
  expect(Math.abs(evaluateConstant(text) / expected - 1)).toBeLessThan(4e-15);
});

it.each([
  ["floor(2*x)", [0.5, 1, 1.5]],
  ["mod(x, 1) < 0.25", [0.25, 1, 1.25]],
  ["heaviside(x - 0.7)", [0.7]],
  ["cot(pi*x)", [1]],
  ["gamma(x - 1.5)", [0.5, 1.5]],
  ["gammainc(1, x) < 0.5", [Math.LN2]],
  ["log1p(-x)", [1]],
])("the breakpoints of %s are found", (text, expected) => {
  const { breakpoints } = formulaFunction(text).features(0.1, 1.9);
  expect(breakpoints).toEqual(expected.map((x) => expect.closeTo(x, 12)));
});

it("a parameter hides a constant, and no function", () => {
  expect(formulaFunction("e*gamma*gamma(x)", { e: 2, gamma: 3 })(4)).toBeCloseTo(36, 11);
  expect(() => formulaFunction("gammainc(x, 1)")).toThrow("must be a constant");
  expect(() => formulaFunction("mod(x)")).toThrow("takes two arguments");
});
