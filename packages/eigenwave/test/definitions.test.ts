import { describe, expect, it } from "vitest";
import { solve } from "../src/index";

const OSCILLATOR = { kind: "bound-states", domain: ["-inf", "inf"], states: { from: 0, to: 0 } } as const;

describe("definitions", () => {
  it("use the parameters and one another, in any order", () => {
    const problem = { ...OSCILLATOR, potential: "V", definitions: { V: "y^2", y: "k*(r - 1)" }, parameters: { k: 3 } };
    const { values, warnings } = solve(problem);
    expect(values[0].value).toBeCloseTo(3, 9);
    expect(warnings).toEqual([]);
  });

  it("keep their digits where terms cancel across them and across parameters", () => {
    // ∫ P(3, b·x)/x³ dx = b²/4, by parts.
    const { values, status } = solve({
      kind: "integral",
      integrand: "(1 - exp(-b*x)*sum)/x^3",
      definitions: { sum: "1 + b*x + c*x^2" },
      parameters: { b: "sqrt(0.7)", c: "b^2/2" },
      domain: [0, "inf"],
    });
    expect(status).toBe("converged");
    expect(values[0].value).toBeCloseTo(0.175, 10);
  });

  it.each([
    [{ V: "y", y: "x + z" }, /definitions\.y.*unknown name "z"/],
    [{ V: "y", y: "2*V" }, /defined by itself: y → V → y/],
    [{ V: "x^2", x: "1" }, /is a variable/],
    [{ V: "x^2", k: "1" }, /is a parameter too/],
  ])("%j are refused", (definitions, message) => {
    expect(() => solve({ ...OSCILLATOR, potential: "k*V", definitions, parameters: { k: 1 } })).toThrow(message);
  });
});

describe("warnings on names", () => {
  it("name a parameter or a definition that nothing uses", () => {
    const { warnings } = solve({
      ...OSCILLATOR,
      potential: "De*x^2",
      parameters: { De: "a", a: 1, de: 2 },
      definitions: { y: "x" },
    });
    expect(warnings).toEqual([expect.stringContaining('parameter "de"'), expect.stringContaining('definition "y"')]);
  });

  it.each([
    ["e^2*x^2", {}, 1],
    ["x^2/e", {}, 1],
    ["x^2 + 1e-3*e^(-x^2)", {}, 0],
    ["x^2 + e^y", { definitions: { y: "-x^2" } }, 0],
    ["e^2*x^2", { parameters: { e: 1 } }, 0],
  ])("doubt e in %s with %j %d times", (potential, rest, count) => {
    const { warnings } = solve({ ...OSCILLATOR, potential, ...rest });
    expect(warnings).toEqual(Array(count).fill(expect.stringContaining("Euler's number")));
  });
});
