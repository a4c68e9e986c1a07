import { describe, expect, test } from "vitest";
import {
  applyRule,
  clenshawCurtis,
  fejer,
  gaussLegendre,
  gaussLobatto,
  onHalfLine,
  onInterval,
  onPanels,
  principalValueRule,
} from "../src";

describe.each([
  ["Gauss–Legendre", gaussLegendre, (n) => 2 * n - 1],
  ["Gauss–Lobatto", gaussLobatto, (n) => 2 * n - 3],
  ["Clenshaw–Curtis", clenshawCurtis, (n) => n - 1],
  ["Fejér", fejer, (n) => n - 1],
])("%s", (_, create, degreeOf) => {
  test("integrates every Chebyshev polynomial up to its degree", () => {
    for (const n of [2, 3, 4, 5, 10, 25, 26, 27, 40, 101, 300]) {
      const rule = create(n);
      for (let k = 0; k <= degreeOf(n); k++) {
        const sum = applyRule(rule, (x) => Math.cos(k * Math.acos(x)));
        expect(Math.abs(sum - (k % 2 ? 0 : 2 / (1 - k * k)))).toBeLessThan(Number.EPSILON * (16 + k));
      }
    }
  });

  test("has rising nodes and full accuracy at 100 001 points", () => {
    const rule = create(100_001);
    expect(rule.nodes.every((x, i) => i === 0 || x > rule.nodes[i - 1])).toBe(true);
    expect(applyRule(rule, Math.exp)).toBeCloseTo(2 * Math.sinh(1), 12);
    expect(applyRule(rule, (x) => Math.cos(5e4 * x))).toBeCloseTo(Math.sin(5e4) / 2.5e4, 12);
  });

  test.each([0, 2.5, NaN])("refuses %d nodes", (n) => expect(() => create(n)).toThrow(/whole number/));
});

test("small Gauss rules have their closed forms", () => {
  expect(gaussLegendre(1)).toEqual({ nodes: Float64Array.of(0), weights: Float64Array.of(2) });
  expect(gaussLegendre(3).nodes[2]).toBeCloseTo(Math.sqrt(0.6), 15);
  expect(gaussLobatto(5).weights[1]).toBeCloseTo(49 / 90, 15);
});

test("the outermost weight of a large rule keeps its relative accuracy", () => {
  // w → 2/((n + 1/2)·J₁(j))², with j the first zero of J₀.
  const n = 1e6;
  expect(gaussLegendre(n).weights[0] / (2 / ((n + 0.5) * 0.5191474972894669) ** 2)).toBeCloseTo(1, 11);
});

test("Fejér's rule gives Table II of Rawitscher and Liss", () => {
  const integral = (n, f) => applyRule(onInterval(fejer(n), 0, Math.PI), f);
  // Their N = 59 is the degree.
  expect(integral(60, (r) => Math.sqrt(r) * Math.sin(r))).toBeCloseTo(2.43532116702, 11);
  expect(integral(18, (r) => r * Math.sin(r))).toBeCloseTo(Math.PI, 14);
});

test("panels join", () => {
  expect(applyRule(onPanels(gaussLegendre(2), [-1, 0, 3]), (x) => Math.abs(x) ** 3)).toBeCloseTo(20.5, 13);
  expect(() => onPanels(gaussLegendre(2), [0, 2, 1])).toThrow(/above 0/);
});

test.each([
  ["rational", (x) => 1 / (1 + x) ** 3, 0.5],
  ["tangent", (x) => 1 / (1 + x * x), Math.PI / 2],
  ["logarithmic", (x) => Math.exp(-x * x), Math.sqrt(Math.PI) / 2],
])("the %s map covers the half line", (map, f, exact) => {
  const rule = onHalfLine(gaussLegendre(60), { map, scale: 2, from: 5 });
  expect(applyRule(rule, (x) => f(x - 5))).toBeCloseTo(exact, 12);
  expect(() => onHalfLine(gaussLobatto(5), { map })).toThrow(/infinity/);
});

test("reciprocal pairs give a principal value", () => {
  const k = 0.6;
  const sum = applyRule(principalValueRule(gaussLegendre(30), k), (x) => (x / (x * x + 1)) ** 2);
  expect(sum).toBeCloseTo((Math.PI * (k * k - 1)) / (4 * (1 + k * k) ** 2), 13);
  // For f = x the two sides of a cut rule sum to log(cut).
  expect(applyRule(principalValueRule(gaussLegendre(20), k, 0.5), (x) => x)).toBeCloseTo(Math.log(0.5), 13);
});
