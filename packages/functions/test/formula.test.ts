import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { evaluateConstant, FunctionError, formulaFunction } from "../src";
import { compileFormula } from "../src/internal";
import { formulas, PARAMETERS } from "./random-formulas";

afterEach(() => vi.unstubAllGlobals());

describe("formulas", () => {
  it.each([
    ["-x^2", -9],
    ["2^3^2", 512],
    ["2**-x", 0.125],
    ["-2^-2*x", -0.75],
    ["12/x/2 - 1 - r", -2],
    ["1.5e1 + .5 + 2.", 17.5],
    ["1 < x < 2", 0],
    ["(1 < x) < 2", 1],
    ["x != 3 || x >= 3 && x == 3", 1],
    ["x < 1 ? 10 : x < 4 ? 20 : 30", 20],
    ["min(5, x, 4) + max(x, 7)", 10],
    ["sech(0) + sign(-x) + abs(-x)", 3],
    ["2 × x − π", 6 - Math.PI],
    ["sqrt(-x) < 1 ? 1 : 2", NaN],
  ])("%s at 3 is %d", (text, value) => {
    expect(formulaFunction(text)(3)).toBe(value);
  });

  it("keep their own parameters, which hide built-in names", () => {
    const parameters = { pi: 3, sin: 2 };
    const first = formulaFunction("pi*x + sin", parameters);
    parameters.pi = 4;
    const second = formulaFunction("pi*x + sin", parameters);
    expect([first(1), second(1)]).toEqual([5, 6]);
    expect([first.bounds(0, 1), second.bounds(0, 1)]).toEqual([
      [2, 5],
      [2, 6],
    ]);
  });

  it("may be constant, or have other variables", () => {
    expect(formulaFunction("2*a", { a: 4 }).constant).toBe(8);
    expect(formulaFunction("x").constant).toBeUndefined();
    expect(evaluateConstant("-inf")).toBe(-Infinity);
    expect(compileFormula("p - 2*q + l*s", ["p", "q", "l"], { s: 10 })(1, 2, 3)).toBe(27);
  });

  it("give the same values where generated code is forbidden", () => {
    const forbidden = vi.fn(function forbid() {
      throw new EvalError("forbidden by the content security policy");
    });
    const points = [-2.5, -1, 0, 0.3, 1.3, 7];
    let count = 0;
    fc.assert(
      fc.property(formulas, (text) => {
        const compiled = compileFormula(text, ["x"], PARAMETERS);
        vi.stubGlobal("Function", forbidden);
        const interpreted = compileFormula(text + " ".repeat(++count), ["x"], PARAMETERS);
        vi.unstubAllGlobals();
        expect(points.map((x) => interpreted(x))).toEqual(points.map((x) => compiled(x)));
      }),
      { seed: 5, numRuns: 500 },
    );
    expect(forbidden).toHaveBeenCalledTimes(count);
  });
});

describe("bad formulas", () => {
  it.each([
    ["2 x", 2, 'write a product with "*"'],
    ["(x + 1", 6, 'expected ")"'],
    ["x + * 2", 4, "expected a value"],
    ["x % 2", 2, "unexpected character"],
    ["1,5*x", 1, 'write decimals with "."'],
    ["x < 1 ? 2", 9, 'expected the ":"'],
    ["arcsin(x)", 0, 'write "asin"'],
    ["1 + sqtr(x)", 4, 'did you mean "sqrt"?'],
    ["x*dpeth", 2, 'did you mean "depth"?'],
    ["sin(x, 1)", 0, "takes one argument"],
  ])("%s is refused at %d", (text, position, message) => {
    expect(() => formulaFunction(text, { depth: 1 })).toThrow(
      expect.objectContaining({ name: "FunctionError", position, message: expect.stringContaining(message) }),
    );
  });

  it.each(["constructor", "__proto__", "toString(x)", "x.constructor", "this", "Math.PI", "x[0]", "values", "t0"])(
    "%s does not reach JavaScript",
    (text) => expect(() => formulaFunction(text)).toThrow(FunctionError),
  );

  it("treats names as data", () => {
    const parameters = JSON.parse('{"__proto__": 2, "constructor": 3, "a = (() => { throw 1; })()": 4}');
    expect(formulaFunction("__proto__*x + constructor", parameters)(5)).toBe(13);
    expect(compileFormula("y", ["){throw 1}//", "y"])(1, 2)).toBe(2);
    expect(() => formulaFunction("a*x", { a: "x" } as never)).toThrow("must be a number");
    expect(() => formulaFunction("x", { r: 1 })).toThrow("is a variable");
    expect(() => evaluateConstant("0/0")).toThrow("no real value");
  });

  it("are limited in length and depth", () => {
    expect(() => formulaFunction("x".padEnd(20_001))).toThrow("longer than");
    for (const start of ["(", "-", "x^", "x?1:"]) {
      expect(() => formulaFunction(`${start.repeat(3000)}x`)).toThrow("nested too deeply");
    }
    expect(() => formulaFunction(`${"x+".repeat(5000)}x`)).toThrow("operations in a row");
    const longest = formulaFunction(Array.from({ length: 990 }, (_, k) => `abs(x-${k})`).join("+"));
    expect(longest.features(-1, 1000).breakpoints).toHaveLength(990);
  });

  it("give a value or a FunctionError, whatever the text", () => {
    const tokens = fc.constantFrom(..."x a 1 2.5 e . , ( ) ( ) + - * / ^ ** < = ! ? : & | >> sin min true".split(" "));
    const texts = fc.oneof(fc.string({ unit: tokens, maxLength: 8 }), fc.string({ unit: "binary" }));
    fc.assert(
      fc.property(texts, (text) => {
        let outcome: unknown;
        try {
          outcome = formulaFunction(text, PARAMETERS)(0.5);
        } catch (error) {
          outcome = error;
        }
        return typeof outcome === "number" || outcome instanceof FunctionError;
      }),
      { seed: 6, numRuns: 8000 },
    );
  });
});
