import { describe, expect, it } from "vitest";
import { expectLevels, first, HALF_LINE, LINE, NEUMANN, schroedinger, solve, sturm } from "./support";

const { PI, exp, abs, cosh } = Math;
const oscillator = (count) => first(count, (n) => 2 * n + 1);
const hulthen = first(5, (n) => -(((30 - (n + 1) ** 2) / (2 * (n + 1))) ** 2));
const box = first(10, (n) => (((n + 1) * PI) / 2) ** 2);
// Zeros of Ai′ and Ai: Abramowitz and Stegun (1964), Table 10.13, to more digits.
const airy = [1.018792971647471, 2.338107410459767];

describe("bound states with closed forms", () => {
  it.each([
    [
      "a formula that cancels at a Coulomb end",
      { potential: "-30*exp(-x)/(1-exp(-x))", domain: HALF_LINE, states: "all" },
      hulthen,
    ],
    [
      "the same as a function",
      { potential: (x) => (-30 * exp(-x)) / (1 - exp(-x)), domain: HALF_LINE, states: "all" },
      hulthen,
    ],
    [
      "a level 1e-16 below the continuum",
      { potential: "-1e-8*(1+1e-8)*sech(x)^2", domain: LINE, states: "all" },
      [-1e-16],
    ],
    ["no potential at all", { potential: 0, domain: LINE, states: "all" }, []],
    ["a repulsive tail", { potential: "1/x", domain: HALF_LINE, states: "all" }, []],
    [
      "a level held by a mixed condition",
      { potential: 0, domain: HALF_LINE, boundary: { left: [3, 1] }, states: "all" },
      [-9],
    ],
    ["one at each end", { potential: 0, domain: [0, 1], boundary: { left: [1e4, 1], right: [-1e4, 1] } }, [-1e8, -1e8]],
    [
      "a mixed condition with a mass",
      { potential: 0, kinetic: 0.3, domain: HALF_LINE, boundary: { left: [3, 1] }, states: "all" },
      [-2.7],
    ],
    ["Neumann ends", { potential: 0, domain: [0, "pi"], boundary: NEUMANN }, first(10, (n) => n * n)],
    ["a ring", { potential: 0, domain: [0, "2*pi"], boundary: "periodic" }, first(11, (n) => Math.ceil(n / 2) ** 2)],
    ["infinite walls", { potential: "abs(x) < 1 ? 0 : inf", domain: LINE }, box],
    ["undeclared infinite walls", { potential: (x) => (abs(x - 0.3) < 1 ? 0 : Infinity), domain: LINE }, box],
    ["very high walls", { potential: "abs(x) < 1 ? 0 : 1e40", domain: [-3, 3] }, box],
    ["an undeclared kink", { potential: (x) => abs(x - 0.3), domain: LINE }, airy],
    [
      "a far well in a function",
      { potential: (x) => -1575 / cosh(10 * (x - 50)) ** 2, domain: LINE, states: "all" },
      [-1225, -625, -225, -25],
    ],
    ["a narrow well at 1000", { potential: "1e12*(x-1000)^2", domain: LINE }, first(10, (n) => 1e6 * (2 * n + 1))],
    ["a second well far away", { potential: "min(x^2, (x-1234.5)^2 + 0.5)", domain: LINE }, [1, 1.5, 3, 3.5]],
    ["a box far from the origin", { potential: 0, domain: [1e9, 1e9 + 2] }, box],
    [
      "a wall 1e-20 short of a singularity",
      { potential: "x^2 - 0.09/x^2", domain: [1e-20, "inf"] },
      first(5, (n) => 4 * n + 2.8),
    ],
    [
      "a well whose wall overflows before 0",
      { potential: "9*(exp(-2*(x-1000)) - 2*exp(1000-x))", domain: HALF_LINE, states: "all" },
      [-6.25, -2.25, -0.25],
    ],
    ["a huge box", { potential: "x^2", domain: [-1e6, 1e6] }, oscillator(5)],
    ["a huge length", { potential: "1e-40*x^2", domain: LINE }, first(5, (n) => 1e-20 * (2 * n + 1))],
    [
      "SI units",
      { potential: "-2.3e-28/x", kinetic: 6.1e-39, l: 1, domain: HALF_LINE },
      first(10, (n) => -(2.3e-28 ** 2) / (4 * 6.1e-39 * (n + 2) ** 2)),
    ],
    ["l = 100", { potential: "-2/x", l: 100, domain: HALF_LINE }, first(5, (n) => -1 / (n + 101) ** 2)],
    ["the critical inverse square", { potential: "x^2 - 1/(4*x^2)", domain: HALF_LINE }, first(5, (n) => 4 * n + 2)],
    [
      "singular ends at 0 and π",
      { potential: "-0.1875/sin(x)^2", domain: [0, "pi"] },
      first(10, (n) => (n + 0.75) ** 2),
    ],
    [
      "a Coulomb end that is not at 0",
      { potential: "5 - 2/(x-3)", domain: [3, "inf"] },
      first(5, (n) => 5 - 1 / (n + 1) ** 2),
    ],
    ["a singular right end", { potential: "2/x", domain: ["-inf", 0] }, first(5, (n) => -1 / (n + 1) ** 2)],
    [
      "two different limits",
      { potential: "-20*sech(x)^2 + 2*tanh(x)", domain: LINE },
      first(3, (n) => -((4 - n) ** 2) - 1 / (4 - n) ** 2),
    ],
    ["a level at zero", { potential: "x^2 - 3", domain: LINE, states: { from: 1, to: 1 } }, [0]],
    ["a comb along the whole line", { potential: "x^2 + 1e-30*sign(sin(5*x))", domain: LINE }, oscillator(5)],
    ["a removable 0/0", { potential: "x^2 + 1e-30*sin(x)/x", domain: LINE }, oscillator(5)],
    [
      "a function in single precision",
      { potential: (x) => Math.fround(x * x), domain: LINE, tolerance: 1e-5 },
      oscillator(5),
    ],
    ["level 100 000", { potential: "x^2", domain: LINE, states: { from: 1e5, to: 1e5 } }, [200_001]],
    ["a tolerance of 1e-14", { potential: "x^2", domain: LINE, tolerance: 1e-14 }, oscillator(5)],
  ])("%s", (_, fields, expected) => {
    expectLevels(schroedinger(fields), expected);
  });
});

describe("Sturm-Liouville problems with closed forms", () => {
  const chebyshev = { p: "sqrt(1-x^2)", w: "1/sqrt(1-x^2)", domain: [-1, 1] };
  it.each([
    ["Hermite", { p: "exp(-x^2)", w: "exp(-x^2)", domain: LINE }, first(10, (n) => 2 * n)],
    ["Laguerre", { p: "x^3.5*exp(-x)", w: "x^2.5*exp(-x)", domain: HALF_LINE }, first(10, (n) => n)],
    ["Chebyshev, Dirichlet", chebyshev, first(10, (n) => (n + 1) ** 2)],
    ["Chebyshev, Neumann", { ...chebyshev, boundary: NEUMANN }, first(10, (n) => n * n)],
    ["Jacobi", { p: "(1-x)^1.37*(1+x)^3", w: "(1-x)^0.37*(1+x)^2", domain: [-1, 1] }, first(10, (n) => n * (n + 3.37))],
    ["associated Legendre", { p: "1-x^2", q: "4/(1-x^2)", domain: [-1, 1] }, first(10, (n) => (n + 2) * (n + 3))],
    ["Legendre in the angle", { p: "sin(x)", w: "sin(x)", domain: [0, "pi"] }, first(10, (n) => n * (n + 1))],
    ["Legendre's level 1000", { p: "1-x^2", domain: [-1, 1], states: { from: 1000, to: 1000 } }, [1_001_000]],
    [
      "hydrogen without the reduction",
      { p: "x^2", w: "x^2", q: "-2*x", domain: HALF_LINE },
      first(5, (n) => -1 / (n + 1) ** 2),
    ],
    ["a string that ends at infinity", { w: "1/(1+x^2)^2", domain: LINE }, first(5, (n) => (n + 1) ** 2 - 1)],
    ["a coupling as the eigenvalue", { w: "sech(x)^2", q: 1, domain: LINE }, first(5, (n) => (n + 1) * (n + 2))],
    [
      "a level held by a Neumann end",
      { p: "exp(2*x)", w: "exp(2*x)", domain: [0, 50], boundary: NEUMANN },
      [0, 1 + (PI / 50) ** 2],
    ],
    ["a level held by a kink in p", { p: "exp(-2*abs(x))", w: "exp(-2*abs(x))", domain: LINE, states: "all" }, [0]],
    ["constant p and w", { p: 4, w: 9, q: 18, domain: [0, "pi"] }, first(5, (n) => 2 + (4 / 9) * (n + 1) ** 2)],
    [
      "periodic, with varying p",
      { p: "2+cos(x)", w: "1/(2+cos(x))", domain: [0, "2*pi"], boundary: "periodic" },
      first(7, (n) => 3 * Math.ceil(n / 2) ** 2),
    ],
    [
      "a power of x that no series fits",
      { p: "x^0.3", w: "x^(-0.3)", domain: [0, 1], boundary: { left: "neumann" } },
      first(5, (n) => ((n + 0.5) * PI * 0.7) ** 2),
    ],
    [
      "a mixed condition at a weakly singular end",
      { p: "sqrt(x)", w: "1/sqrt(x)", domain: HALF_LINE, boundary: { left: [3, 1] }, states: "all" },
      [-9],
    ],
  ])("%s", (_, fields, expected) => {
    expectLevels(sturm(fields), expected);
  });
});

describe("the selection of levels", () => {
  it("includes the edges of a window, and says so", () => {
    const problem = schroedinger({ potential: "-2/x", domain: HALF_LINE, states: { between: [-0.25, -0.01] } });
    const { values, warnings } = expectLevels(
      problem,
      first(9, (n) => -1 / (n + 2) ** 2),
    );
    expect(values.map(({ index }) => index)).toEqual(first(9, (n) => n + 1));
    expect(warnings.filter((warning) => warning.includes("edge of the window"))).toHaveLength(2);
  });

  it("stops a window at the continuum", () => {
    expectLevels(
      schroedinger({ potential: "-15.75*sech(x)^2", domain: LINE, states: { between: [-3, 10] } }),
      [-2.25, -0.25],
    );
  });

  it("returns the levels that exist", () => {
    const result = expectLevels(
      schroedinger({ potential: "-3.75*sech(x)^2", domain: LINE, states: { from: 1, to: 5 } }),
      [-0.25],
    );
    expect(result.warnings.join()).toMatch(/Fewer levels/);
    expect(result.threshold).toBe(0);
  });

  it.each([
    ["-12*sech(x)^2", [-9, -4, -1]],
    ["12*tanh(x)^2", [3, 8, 11]],
  ])("leaves out the state exactly at the threshold of %s, and says so", (potential, expected) => {
    const { warnings } = expectLevels(schroedinger({ potential, domain: LINE, states: "all" }), expected);
    expect(warnings.join()).toMatch(/Level 3 lies within .* of the continuum/);
  });

  it("finds the state that a slightly deeper well binds", () => {
    const problem = { potential: "-2.000003000001*sech(x)^2", domain: LINE, states: "all", tolerance: 1e-7 };
    expectLevels(schroedinger(problem), [-(1.000001 ** 2), -1e-12], 1e-9);
  });
});

describe("what cannot be had", () => {
  it("is inaccurate below the rounding of doubles", () => {
    const { status, values } = solve(schroedinger({ potential: "x^2", domain: LINE, tolerance: 1e-17 }));
    expect(status).toBe("inaccurate");
    expect(abs(values[0].value - 1)).toBeLessThanOrEqual(values[0].error);
  });

  it("counts noise in a function as error", () => {
    const { status, values } = solve(schroedinger({ potential: (x) => Math.fround(x * x), domain: LINE }));
    expect(status).toBe("inaccurate");
    for (const [n, { value, error }] of values.entries()) expect(abs(value - 2 * n - 1)).toBeLessThanOrEqual(error);
  });

  it("warns that a condition at a singular end is not used", () => {
    const { warnings } = expectLevels(
      schroedinger({ potential: "-2/x", domain: HALF_LINE, boundary: { left: "neumann" } }),
      [-1],
    );
    expect(warnings.join()).toMatch(/left condition is not used/);
  });
});
