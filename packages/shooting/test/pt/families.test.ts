import { Complex, findRoot } from "@eigenwave/math";
import { fixture } from "@eigenwave/test-fixtures";
import { expect, it } from "vitest";
import { between, decades, forMembers, whole } from "../../../../tooling/testing/families";
import { expectValues, first } from "../perturbation/support";
import { solve } from "./support";

const { PI } = Math;
const tolerance = decades(-12, -3);

/** The continuous argument of Γ(z), by Stirling's series after 30 steps of the recurrence. */
function gammaPhase(z) {
  const far = z.add(30);
  const series = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680].map((term, k) => far.pow(-2 * k - 1).im * term);
  const shifts = first(30, (k) => -z.add(k).arg());
  return [...series, ...shifts].reduce((sum, term) => sum + term, far.sub(0.5).mul(far.log()).im - far.im);
}

/**
 * For f = x(π − |x|) and a drift that is linear in |x|, ψ₁ is Gauss's F(a, b; c; x/π), whose value at π is a real
 * number over Γ(c − a)·Γ(c − b).
 */
function parabolaEigenvalue(index, epsilon, driftAtZero, driftAtPi) {
  const [nu, eta] = [driftAtZero, driftAtPi].map((drift) => drift / (epsilon * PI));
  const phase = (lambda) => {
    const half = new Complex((1 + eta - nu) ** 2 / 4, lambda / epsilon).sqrt();
    return gammaPhase(half.add((1 + nu + eta) / 2)) + gammaPhase(half.neg().add((1 + nu + eta) / 2));
  };
  return findRoot((lambda) => phase(lambda) - (index + 1) * PI, 1e-9, 1e12);
}

it("a parabola with a linear drift, at any ε, index and scale", () => {
  const drifts = { atZero: decades(-1, 1), atPi: decades(-1, 1) };
  forMembers(
    25,
    { ...drifts, epsilon: decades(-3, 2), from: decades(0, 2), unit: decades(-15, 15), tolerance },
    (given) => {
      const { atZero, atPi, epsilon, unit, tolerance } = given;
      const from = Math.floor(given.from) - 1;
      const result = solve({
        parameters: { unit, atZero, atPi },
        f: "unit*x*(pi - abs(x))",
        epsilon: epsilon / unit,
        a: "1/unit",
        g: "unit*(atZero - 1 + (atPi - atZero)*abs(x)/pi)",
        states: { from, to: from + 1 },
        tolerance,
      });
      expectValues(
        result,
        first(2, (n) => parabolaEigenvalue(from + n, epsilon, atZero, atPi)),
        epsilon < 0.05 ? 1e-11 : 2e-13,
      );
    },
  );
});

it.each(["forward", "two-sided"])("%s shooting by itself, where the other would be chosen too", (shooting) => {
  for (const epsilon of [0.01, 0.3, 5]) {
    const result = solve({
      f: "x*(pi - abs(x))",
      epsilon,
      states: { from: 0, to: 2 },
      options: { shooting, stages: 7 },
    });
    expectValues(
      result,
      first(3, (n) => parabolaEigenvalue(n, epsilon, 1, 1)),
      1e-12,
    );
  }
});

/** Σ term and Σ k·term of ₀F₁(; 1 + order; −i·size). */
function besselSums(order, size) {
  let [term, sum, weighted] = [new Complex(1), new Complex(1), new Complex(0)];
  for (let k = 1; k < 60; k++) {
    term = term.mul(new Complex(0, -size / (k * (k + order))));
    [sum, weighted] = [sum.add(term), weighted.add(term.mul(k))];
  }
  return [sum, weighted];
}

/** For a tent of height ε at `peak`, where the drift jumps from 1 to `drift`: Bessel functions on both sides. */
function tentEigenvalues(count, epsilon, peak, drift) {
  const [rise, fall] = [epsilon / peak, epsilon / (PI - peak)];
  const miss = (lambda) => {
    const [y, yWeighted] = besselSums(1 / rise, (lambda * peak) / rise);
    const [z, zWeighted] = besselSums(drift / fall, (lambda * (PI - peak)) / fall);
    return y.add(yWeighted.mul(rise)).mul(z).add(y.mul(zWeighted).mul(fall)).im;
  };
  const roots = [];
  for (let lambda = 0.01; roots.length < count; lambda *= 1.05) {
    if (miss(lambda) * miss(1.05 * lambda) < 0) roots.push(findRoot(miss, lambda, 1.05 * lambda));
  }
  return roots;
}

it("a kink in f and a jump in g, declared by formulas or hidden in functions", () => {
  const shape = { epsilon: decades(-1, 0.5), peak: between(0.1, 3), a: between(-0.7, 2) };
  forMembers(8, { ...shape, isHidden: whole(0, 1), tolerance: decades(-10, -3) }, (given) => {
    const { epsilon, peak, a, isHidden, tolerance } = given;
    const f = (x) => Math.sign(x) * Math.min(Math.abs(x) / peak, (PI - Math.abs(x)) / (PI - peak));
    const functions = isHidden
      ? { f, g: (x) => Number(Math.abs(x) > peak) }
      : { f: "sign(x)*min(abs(x)/p, (pi - abs(x))/(pi - p))", g: "abs(x) > p ? 1 : 0", parameters: { p: peak } };
    const result = solve({ ...functions, epsilon, a, states: { from: 0, to: 2 }, tolerance });
    expectValues(result, tentEigenvalues(3, epsilon, peak, 1 + a), 1e-13);
  });
});

it.each([1e-5, 1e-8, 1e-14])("tends to n + ε²n³ at ε = %f", (epsilon) => {
  expectValues(
    solve({ f: "sin(x)", epsilon }),
    first(10, (n) => n + 1 + epsilon ** 2 * (n + 1) ** 3),
  );
});

const sine = fixture("pt-sin-0-13");

it("finds the eigenvalues in a window, with their indices", () => {
  const result = solve({ ...sine.problem, states: { between: [3, sine.expected[5]] } });
  expectValues(result, sine.expected.slice(2, 6));
  expect(result.values[0].index).toBe(2);
  expect(result.warnings).toEqual(["λ5 lies on the edge of the window, and is included."]);
  expectValues(solve({ ...sine.problem, states: { between: ["-inf", 1] } }), []);
});

it("takes f from a table on [0, π]", () => {
  const x = first(41, (j) => (j / 40) * PI);
  const { values } = solve({ ...sine.problem, f: { x, y: x.map(Math.sin) }, states: { from: 0, to: 2 } });
  for (const [n, { value }] of values.entries()) expect(value).toBeCloseTo(sine.expected[n], 6);
});

it.each([
  [{ f: "-sin(x)" }, /^f: must be positive between 0 and π/],
  [{ f: "sin(x)*(1 - 2*exp(-1e6*(abs(x) - 1)^2))" }, /^f: must be positive between 0 and π/],
  [{ f: "x*(pi - x)" }, /^f: must be odd/],
  [{ f: "x" }, /^f: must vanish at π/],
  [{ f: "sin(x)^3" }, /^f: must reach zero at 0 from above, with a slope/],
  [{ f: { x: [0, 1, 3], y: [0, 1, 0] } }, /^f: must be defined from 0 to 3.14/],
  [{ a: 0.5, g: "sin(x)" }, /^g: must be even/],
  [{ a: 2, g: "cos(x)" }, /^a: 1 \+ a·g must be positive at 0 and π/],
  [{ epsilon: 0 }, /^epsilon: must be greater than 0/],
  [{ states: "all" }, /^states: there are infinitely many/],
])("refuses bad input %#", (fields, message) => {
  expect(() => solve({ ...sine.problem, ...fields })).toThrow(message);
});
