// Problems whose formulas, or whose ends, mislead a survey by samples.
import { Complex } from "@eigenwave/math";
import { describe, expect, it } from "vitest";
import { expectLevels, expectValues, HALF_LINE, LINE, schroedinger, solve, sturm } from "./support";

const { sinh, cosh, exp, cos } = Math;
// Zeros of J₀, J₁/₃ and J₋₁/₃: Abramowitz and Stegun (1964), to more digits.
const BESSEL = { zero: 2.404825557695773, third: 2.9025862484169527, minusThird: 1.8663508588738953 };

/** Two problems that are the same but for what the survey sees of them. */
function expectAlike(problem, twin) {
  const [first, second] = [problem, twin].map(solve);
  expect([first.status, second.status]).toEqual(["converged", "converged"]);
  expect(first.values).toHaveLength(second.values.length);
  for (const [n, { value, error }] of first.values.entries()) {
    expect(Math.abs(value - second.values[n].value)).toBeLessThanOrEqual(error + second.values[n].error);
  }
}

describe("a tail that vanishes at every whole number", () => {
  it("has the levels that it has in other units", () => {
    const levels = (potential, kinetic) => schroedinger({ potential, kinetic, domain: HALF_LINE, states: "all" });
    expectAlike(levels("-5*sin(pi*x)^2*exp(-x/10)", 1), levels("-5*sin(x)^2*exp(-x/(10*pi))", "pi^2"));
  });

  it("scatters as it does when cut off far out", () => {
    const length = (potential) => ({ kind: "scattering-length", potential });
    expectAlike(length("sin(pi*r)*exp(-r/5)"), length("r < 250.5 ? sin(pi*r)*exp(-r/5) : 0"));
  });
});

describe("a formula that overflows", () => {
  it.each([["12*sinh(x)^2/cosh(x)^2"], [(x) => (12 * sinh(x) ** 2) / cosh(x) ** 2]])(
    "is no wall in %s",
    (potential) => {
      expectLevels(schroedinger({ potential, domain: LINE, states: { from: 0, to: 9 } }), [3, 8, 11]);
    },
  );

  it("as a damped power at the origin is solved", () => {
    const damped = (domain) =>
      schroedinger({ potential: "300*exp(-3*r) - 900*exp(-9/r^2)/r^10 - 9*exp(-r^2/9)", domain, states: "all" });
    expectAlike(damped(HALF_LINE), damped([1e-20, "inf"]));
  });

  it("far beyond its range does not spoil a phase shift", () => {
    const shift = (potential) => ({ kind: "phase-shifts", potential, energies: [2.4] });
    expectAlike(
      shift((r) => r * r * cos(r) * exp(-r)),
      shift("r < 60 ? r^2*cos(r)*exp(-r) : 0"),
    );
  });

  it("by cancelling at the origin is solved with a centrifugal term too", () => {
    const hulthen = (potential) => schroedinger({ potential, l: 2, domain: HALF_LINE, states: "all" });
    expectAlike(hulthen("-30*exp(-r)/(1 - exp(-r))"), hulthen("-15*exp(-r/2)/sinh(r/2)"));
  });

  it("in a surface term lets a p wave out", () => {
    const shift = (imaginary) => ({
      kind: "phase-shifts",
      potential: ["-50/(1+exp(r-4))", { imaginary }],
      l: 1,
      energies: [2],
    });
    expectAlike(shift("-32*exp(r-4)/(1+exp(r-4))^2"), shift("-8*sech((r-4)/2)^2"));
  });

  it("in p and w does not harm a level that reaches there", () => {
    const hermite = sturm({
      p: "exp(-x^2)",
      w: "exp(-x^2)",
      domain: LINE,
      states: { from: 400, to: 400 },
      tolerance: 1e-3,
    });
    expectValues(solve(hermite), [800]);
  });
});

describe("ends that no power series fits", () => {
  it.each([
    [{ p: "sqrt(x)", domain: [0, 1] }, (0.75 * BESSEL.third) ** 2],
    [{ p: "sqrt(x)", domain: [0, 1], boundary: { left: "neumann" } }, (0.75 * BESSEL.minusThird) ** 2],
    [{ w: "exp(-x)", domain: HALF_LINE }, (BESSEL.zero / 2) ** 2],
  ])("%o", (fields, exact) => {
    expectLevels(sturm(fields), [exact]);
  });
});

it("keeps its errors true under a Neumann condition at an end with unrelated powers", () => {
  // With p = x^(1 − 2c) and w = x^(2b − 2c − 1), the solution is x^c·J(−c/b, √λ·x^b/b).
  const [b, c] = [0.9137, 0.9137 / 3];
  const a = b - c - 0.5;
  const { values } = solve(
    sturm({ p: `x^${1 - 2 * c}`, w: `x^${2 * a}`, domain: [0, 1], boundary: { left: "neumann" } }),
  );
  expect(Math.abs(values[0].value - (b * BESSEL.minusThird) ** 2)).toBeLessThanOrEqual(values[0].error);
  expect(values[0].error).toBeLessThan(1e-3);
});

it("doubts that a weak well in two dimensions is empty", () => {
  expect(
    solve(schroedinger({ potential: "x < 1 ? -0.02 : 0", l: -0.5, domain: HALF_LINE, states: "all" })).status,
  ).toBe("inaccurate");
});

it("finds where an inverse-square tail begins to bind", () => {
  expectValues(
    solve({ kind: "critical-parameter", potential: "-g/(1+r)^2", parameter: "g", between: [0.1, 1] }),
    [0.25],
  );
});

it("has a wall on a ring", () => {
  expectLevels(schroedinger({ potential: "abs(x) < 0.5 ? inf : 0", domain: [-1, 1], boundary: "periodic" }), [
    Math.PI ** 2,
  ]);
});

it.each([9, 9.8])("finds the broad p-wave resonance of a square well %f deep", (depth) => {
  const { status, values } = solve({
    kind: "quasibound-states",
    potential: `r < 1 ? -${depth} : 0`,
    l: 1,
    between: [0, 2],
  });
  expect(status).toBe("converged");
  // At a pole, (K·cot K − 1)/K² inside equals (ik − 1)/k² outside.
  const energy = new Complex(values[0].value, values[0].imag);
  const inner = energy.add(depth).sqrt();
  const inside = inner.div(inner.tan()).sub(1).div(energy.add(depth));
  expect(
    inside
      .div(energy.sqrt().mul(new Complex(0, 1)).sub(1).div(energy))
      .sub(1)
      .abs(),
  ).toBeLessThan(1e-8);
});

describe("an integrable spike inside the domain", () => {
  const half = solve(schroedinger({ potential: "30*x^-0.6", domain: [0, 1], states: { from: 0, to: 2 } }));

  it.each([{}, "periodic"])("leaves the odd levels of the half domain, with the boundary %j", (boundary) => {
    const whole = solve(schroedinger({ potential: "30*abs(x)^-0.6", domain: [-1, 1], boundary }));
    expect(whole.status).toBe("converged");
    for (const odd of half.values) {
      expect(whole.values.filter(({ value, error }) => Math.abs(value - odd.value) <= error + odd.error)).toHaveLength(
        1,
      );
    }
  });
});

it("a barrier with square-root cusps binds nothing", () => {
  expectValues(solve(schroedinger({ potential: "sqrt(max(0, 1 - (x - 5)^2))", domain: LINE, states: "all" })), []);
});

it("an undeclared jump in w is found next to the lowest sample", () => {
  const common = { q: "-0.163/(1 + exp((abs(x - 0.291)/0.631 - 1)*14.8))", domain: [0, 1.33] };
  expectAlike(
    sturm({ ...common, w: (x) => (x < 0.539 ? 1.21 : 0.299) }),
    sturm({ ...common, w: "x < 0.539 ? 1.21 : 0.299" }),
  );
});

it.each([200, 1000, 1e4, 1e6])("x^%f is a box with steep walls", (power) => {
  // To first order in 1/n the walls stand at 1 + 2·(ln n − γ)/n.
  const halfWidth = 1 + (2 * (Math.log(power) - 0.5772156649)) / power;
  const { status, values } = solve(schroedinger({ potential: `x^${power}`, domain: LINE, states: { from: 0, to: 0 } }));
  expect(status).toBe("converged");
  const secondOrder = 10 * (Math.log(power) / power) ** 2;
  expect(Math.abs(values[0].value / (Math.PI / 2 / halfWidth) ** 2 - 1)).toBeLessThan(secondOrder);
});

it.each([170, 172.8, 173, 173.5, 174])("a Morse wall at %f leaves the range of doubles next to the end", (centre) => {
  const potential = `4*(exp(-2*(x - ${centre - 0.7})) - 2*exp(${centre - 0.7} - x))`;
  expectLevels(schroedinger({ potential, domain: HALF_LINE }), [-2.25, -0.25]);
});

it.each([45, 400, 3000])("Eckart's well in exponentials, %f widths from the origin", (centre) => {
  const potential = `-15*exp(2*(x - ${centre}))/(1 + exp(2*(x - ${centre})))^2`;
  expectLevels(schroedinger({ potential, domain: LINE, states: "all" }), [-2.25, -0.25]);
});
