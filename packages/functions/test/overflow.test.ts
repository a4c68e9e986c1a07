import { afterEach, describe, expect, it, vi } from "vitest";
import { formulaFunction } from "../src/index";

const CASES = [
  ["exp(2*x)/(1 + exp(x))^2", 1],
  ["exp(x)/cosh(x)^2*exp(x)", 4],
  ["sinh(-x)/cosh(x)", -1],
  ["sech(x)*exp(x)", 2],
  ["log(1 + exp(x))/x", 1],
  ["sqrt(1 + exp(2*x))/exp(x)", 1],
  ["2^(x + 3)/2^x", 8],
  ["(x > 0 ? exp(x) : 0)/abs(1 - exp(x + 1))", Math.exp(-1)],
];

afterEach(() => vi.unstubAllGlobals());

describe.each(["generated code", "closures"])("a formula whose parts overflow, in %s", (engine) => {
  it.each(CASES)("%s has its value", (text, limit) => {
    if (engine === "closures") vi.stubGlobal("Function", undefined);
    // The spaces keep the other engine's compiled form from being used.
    const f = formulaFunction(engine === "closures" ? `${text} ` : text);
    for (const x of [40, 400, 709.9, 800, 1500, 1e5]) expect(Math.abs(f(x) / limit - 1)).toBeLessThan(1e-15 * x);
  });
});

it("what is really infinite or undefined stays so", () => {
  expect(formulaFunction("exp(2*x) - exp(x)")(800)).toBe(Infinity);
  expect(formulaFunction("exp(x)/(x - 1)")(1)).toBe(Infinity);
  expect(formulaFunction("sqrt(1 - exp(x))")(800)).toBeNaN();
});
