import { describe, expect, it } from "vitest";
import { expectValues, refusalOf, solve } from "./support";

const { PI, sqrt, sinh, cosh, sin } = Math;

describe("critical parameters", () => {
  const critical = (potential, between, more = {}) => ({
    kind: "critical-parameter",
    potential,
    parameter: "g",
    between,
    ...more,
  });
  it.each([
    ["the depth of a square well", critical("r < 1 ? -g : 0", [1, 5]), PI ** 2 / 4],
    ["the same for a p wave", critical("r < 1 ? -g : 0", [0, 30], { l: 1 }), PI ** 2],
    ["its range, for the fourth level", critical("r < g ? -1 : 0", [0.1, 100], { state: 3 }), 3.5 * PI],
    ["a threshold that moves with the parameter", critical("g*tanh(r)^2", [3, 20], { state: 1 }), 12],
    ["a 1/r⁴ tail", critical("-g/(1+r^2)^2", [1, 10]), 3],
    ["a bracket that ends on a Coulomb tail", critical("g > 0 ? -g*exp(-g*r)/(1-exp(-g*r)) : -1/r", [0, 3]), 1],
    ["SI units", critical("r < 1e-10 ? -g : 0", [1e-23, 1e-21], { kinetic: 1e-42 }), (1e-22 * PI ** 2) / 4],
  ])("%s", (_, problem, exact) => {
    expectValues(solve(problem), [exact]);
  });

  it("a well that is narrower than its cell, at a loose tolerance", () => {
    // The level of −g/(1 + r²)² with no nodes reaches the threshold at (2l + 1)(2l + 3).
    expectValues(solve(critical("-g/(1+r^2)^2", [1, 1e4], { l: 9, tolerance: 1e-3 })), [19 * 21]);
  });

  it.each([
    [[3, 5], /bound at both/],
    [[1, 2], /bound at neither/],
  ])("refuses %o, which holds no root", (between, message) => {
    const refusal = refusalOf(critical("r < 1 ? -g : 0", between));
    expect(refusal).toMatchObject({
      code: "invalid-problem",
      path: "between",
      message: expect.stringMatching(message),
    });
  });
});

describe("transmission", () => {
  const through = (potential, domain, energies, more = {}) =>
    solve({ kind: "transmission", potential, domain, energies, ...more });

  it("of a smooth step between two levels", () => {
    const energies = [2.001, 3, 40];
    const exact = energies.map((energy) => {
      const [left, right] = [sqrt(energy), sqrt(energy - 2)];
      return (sinh(PI * left) * sinh(PI * right)) / sinh((PI * (left + right)) / 2) ** 2;
    });
    expectValues(through("1 + tanh(x)", [-25, 25], energies), exact, 1e-12);
  });

  it("keeps its relative accuracy at 1e-200", () => {
    expectValues(
      through("abs(x) < 1 ? 13225 : 0", [-2, 3], [1]),
      [1 / (1 + (13225 * sinh(2 * sqrt(13224))) ** 2 / (4 * 13224))],
      1e-13,
    );
  });

  it("of an undeclared well, through its resonances", () => {
    const energies = [0.1, PI ** 2 - 5, 30];
    const exact = energies.map(
      (energy) => 1 / (1 + (5 * sin(2 * sqrt(energy + 5))) ** 2 / (4 * energy * (energy + 5))),
    );
    expectValues(
      through((x) => (Math.abs(x) < 1 ? -5 : 0), [-7, 4], energies),
      exact,
    );
  });

  it("of a spike that fills a millionth of the domain", () => {
    const s = sinh((PI * 10) / 1e4) ** 2;
    expectValues(
      through("1e8*sech(1e4*(x - 37.1))^2", [0, 100], [100]),
      [s / (s + cosh((PI / 2) * sqrt(3)) ** 2)],
      1e-13,
    );
  });

  it("is 0 below either end, and through a wall", () => {
    expectValues(through("x", [0, 1], [-1, 0.5, 1]), [0, 0, 0]);
    expectValues(through("abs(x) < 1 ? inf : 0", [-2, 2], [5]), [0]);
  });
});
