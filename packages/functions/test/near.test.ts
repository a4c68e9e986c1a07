import { describe, expect, it } from "vitest";
import { formulaFunction, sumFunctions } from "../src/index";

const misfit = (value: number | undefined, expected: number): number => Math.abs((value ?? NaN) / expected - 1);

describe("logAbs", () => {
  it.each([
    ["exp(-x^2)", 100, -1e4],
    ["exp(-x^2)", 1e100, -1e200],
    ["x^200*exp(-x)", 2000, 200 * Math.log(2000) - 2000],
    ["-1/cosh(x)^2", 4000, Math.log(4) - 8000],
    ["1 - tanh(x)^2", 400, Math.log(4) - 800],
    ["1 - cos(x)", 1e-200, -400 * Math.LN10 - Math.LN2],
    ["exp(exp(x))", 20, Math.exp(20)],
  ])("of %s at %d", (text, x, expected) => {
    expect(misfit(formulaFunction(text).logAbs?.(x), expected)).toBeLessThan(1e-14);
  });

  it("is −∞ only for a true zero", () => {
    expect(formulaFunction("(x - 1)*exp(x)").logAbs?.(1)).toBe(-Infinity);
    expect(formulaFunction("(x < 1)*exp(x)").logAbs?.(2000)).toBe(-Infinity);
    expect(formulaFunction("exp(-x^2)").logAbs?.(1e200)).toBe(-Number.MAX_VALUE);
  });
});

describe("near", () => {
  it.each([
    ["(1 - x)^-0.9", 1, -1e-300, 1e270],
    ["1 - x^7", 1, -1e-200, 7e-200],
    ["sqrt(1 - x^2)", -1, 1e-100, Math.SQRT2 * 1e-50],
    ["abs(x - 0.3)^0.5", 0.3, -1e-300, 1e-150],
    ["sin(x)", Math.PI, -1e-300, 1e-300],
    ["1 + cos(x)", Math.PI, -1e-100, 5e-201],
    ["2 - x^2", Math.SQRT2, -1e-100, 2e-100 * Math.SQRT2],
    ["log(x)", 1, 1e-250, 1e-250],
    ["x < 0.3 ? 1 : 2", 0.3, -1e-100, 1],
    ["acos(x)", 1, -1e-100, Math.SQRT2 * 1e-50],
    ["tan(x)", Math.PI / 2, -1e-50, 1e50],
    ["exp(x)", 1, 0.5, Math.exp(1.5)],
  ])("%s at %d + %d", (text, origin, offset, expected) => {
    expect(misfit(formulaFunction(text).near?.(origin)(offset), expected)).toBeLessThan(1e-15);
  });

  it("passes through sums", () => {
    const sum = sumFunctions([formulaFunction("1/(1 - x)"), formulaFunction("2/(1 - x^2)")]);
    expect(misfit(sum.near?.(1)(-1e-40), 2e40)).toBeLessThan(1e-15);
  });
});
