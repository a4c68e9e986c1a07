import { afterEach, describe, expect, it, vi } from "vitest";
import { formulaFunction } from "../src/index";

const misfit = (value: number, expected: number): number => (value === expected ? 0 : Math.abs(value / expected - 1));
const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);
const SUM = Array.from({ length: 11 }, (_, k) => `(b*x)^${k}/${factorial(k)}`).join(" + ");
const TANG_TOENNIES = `(1 - exp(-b*x)*(${SUM}))/x^11`;
const PARAMETERS = { b: 2.031 };

/** Each formula with the first two terms of its series at 0. */
const REMOVABLE: [string, number, number][] = [
  [TANG_TOENNIES, 2.031 ** 11 / factorial(11), -(2.031 ** 12) / (12 * factorial(10))],
  ["(1 - exp(-x)*(1 + x))^2/x^4", 1 / 4, -1 / 3],
  ["(1 - exp(-2*x)*(1 + 2*x + 2*x^2 + 4/3*x^3))/x^4", 2 / 3, -16 / 15],
  ["(1 - exp(-0.1*x)*(1 + 0.1*x + 0.005*x^2))/x^3", 1e-3 / 6, -1e-4 / 8],
  ["x*exp(-x)/(1 - exp(-x))", 1, -1 / 2],
  ["(1/2 - 1/x + 1/(exp(x) - 1))/x", 1 / 12, 0],
  ["1/sinh(x)^2 - 1/x^2", -1 / 3, 0],
  ["(x - sin(x))/x^3", 1 / 6, 0],
  ["(tan(x) - atan(x))/x^3", 2 / 3, 0],
  ["(asin(x) - asinh(x))/x^3", 1 / 3, 0],
  ["log(1 + x)/x", 1, -1 / 2],
  ["((1 + x)^0.3 - 1)/x", 0.3, -0.105],
  ["(2*x/sqrt(pi) - erf(x))/x^3", 2 / (3 * Math.sqrt(Math.PI)), 0],
  ["(x - gammainc(1, x))/x^2", 1 / 2, -1 / 6],
  ["(1 + cos(x + pi))/x^2", 1 / 2, 0],
];

afterEach(() => vi.unstubAllGlobals());

describe.each(REMOVABLE)("%s", (text, limit, slope) => {
  const f = formulaFunction(text, PARAMETERS);

  it("has its value down to 0, with or without generated code", () => {
    vi.stubGlobal("Function", undefined);
    const interpreted = formulaFunction(`${text} `, PARAMETERS);
    for (const x of [1e-8, 1e-12, 1e-17, 1e-40, 1e-160, 1e-300, 0]) {
      expect(misfit(f(x), limit + slope * x)).toBeLessThan(2e-15);
      expect(interpreted(x)).toBe(f(x));
    }
  });

  it("has its series, bounds and complex values there", () => {
    for (const x of [0, 1e-13, 1e-30]) {
      const terms = [0, 0, 0];
      f.taylor?.(x, 0.5, terms);
      expect(misfit(terms[0], limit)).toBeLessThan(1e-12);
      expect(Math.abs(terms[1] - slope / 2)).toBeLessThan(1e-12 * Math.abs(limit));
    }
    const value = f.complex?.({ re: 1e-9, im: 2e-9 });
    expect(value?.sub({ re: limit + slope * 1e-9, im: slope * 2e-9 }).abs()).toBeLessThan(1e-14 * Math.abs(limit));
    const [low, high] = f.bounds(1e-20, 2e-20);
    expect(low <= limit && limit <= high).toBe(true);
  });
});

it.each([
  ["sqrt(x^2 + 1) - x", 1e200, 5e-201],
  ["(1 + 1/x)^x", 1e30, Math.E],
  ["1 - tanh(x)", 100, 2 * Math.exp(-200)],
  ["3 - 3*tanh(x)^2", 100, 12 * Math.exp(-200)],
  ["5*(1 - exp(-x))^2 - 5", 100, -10 * Math.exp(-100)],
  ["1 - 1/(1 + exp(-x))", 100, Math.exp(-100)],
  ["(1 + erf(-x))*exp(x^2)*x", 1e9, 1 / Math.sqrt(Math.PI)],
  ["pi/2 - atan(x)", 1e40, 1e-40],
  ["x^200*exp(-x)/1e200", 1024, (2 ** 500 * Math.exp(-256)) ** 4 / 1e200],
  ["exp(-x^2)*exp(x^2 - 1)", 1e4, Math.exp(-1)],
  ["x^200/gamma(201)*gamma(200)/x^199", 100, 0.5],
  ["exp(-800)*exp(x)", 801, Math.E],
  ["exp(800)/exp(799)", 0, Math.E],
  ["1/log(cosh(x))", 1e4, 1 / (1e4 - Math.LN2)],
  ["erfc(x)*exp(x^2)*x*sqrt(pi)", 1000, 1 - 5e-7 + 7.5e-13],
  ["exp(x)/cosh(x)", 1e300, 2],
  ["x^3/(1 + x^2)/x", 1e250, 1],
  ["(x^2 + 1e20) - 1e20", 3, 9],
  ["sin(x)^2 + cos(x)^2 - 1", 1e20, 0],
  ["sin(pi*x)/(x - 1)", 1 + 2 ** -40, -Math.PI],
  ["sin(pi*x)/(x - 1)", 1, -Math.PI],
  ["(x^2 - 0.09)/(x - 0.3)", 0.3, 0.6],
  ["(x^2 - 0.09)/(x - 0.3)", 0.3 + 1e-15, 0.6 + 1e-15],
  ["x*log(x)", 0, 0],
  ["1/(x - 0.3)", 0.3, Infinity],
  ["sqrt(2 - x^2)", Math.SQRT2, 0],
])("%s at %d is %d", (text, x, expected) => {
  expect(misfit(formulaFunction(text)(x), expected)).toBeLessThan(1e-12);
});

it("the noise around a multiple zero is no breakpoint", () => {
  expect(formulaFunction("1/(1 - exp(-x)*(1 + x + x^2/2))").features(0, Infinity).breakpoints).toEqual([]);
});

it("a formula without a limit has no value", () => {
  for (const text of ["x/abs(x)", "sin(1/x)", "sqrt(x - 1)"]) expect(formulaFunction(text)(0)).toBeNaN();
});

it("beside a simple root, the value in doubles stands", () => {
  for (const x of [1 + 1e-6, 1 - 1e-11]) expect(formulaFunction("x^2 - 1")(x)).toBe(x * x - 1);
});
