import { callbackFunction, formulaFunction } from "@eigenwave/functions";
import { sphericalBessels } from "@eigenwave/math";
import { expect, test } from "vitest";
import { integrate } from "../src";
import { RadialTransform, termWave } from "../src/partial-waves";

const j = (l, x) => sphericalBessels(l, x, new Float64Array(l + 1));
const MOMENTA = [0, 1e-7, 0.03, 0.9, 1, 7, 60, 3e4, 30001];

test.each([
  [{ type: "yukawa", strength: -2, mu: 0.7 }, (r) => (-2 * Math.exp(-0.7 * r)) / r],
  [{ type: "gaussian", strength: 3, width: 1.5 }, (r) => 3 * Math.exp(-((r / 1.5) ** 2))],
])("the form of %j is its Bessel transform", (term, potential) => {
  for (const l of [0, 1, 4]) {
    const { value } = integrate((r) => r * r * j(l, 0.8 * r) * potential(r) * j(l, 1.9 * r), 0, 70, {
      tolerance: 1e-12,
    });
    expect(termWave(term, l)(0.8, 1.9) / ((2 / Math.PI) * value)).toBeCloseTo(1, 11);
  }
});

test("the Coulomb and linear forms are limits of the Yukawa form", () => {
  const screened = (mu) => termWave({ type: "yukawa", strength: 2, mu }, 2)(1, 1.6);
  expect(termWave({ type: "coulomb", strength: 2 }, 2)(1, 1.6)).toBeCloseTo(screened(1e-8), 13);
  expect(termWave({ type: "linear", strength: 2 }, 2)(1, 1.6)).toBeCloseTo(
    (2 * (screened(1e-4) - screened(0))) / 1e-8,
    6,
  );
});

/** ∫ r²·j_l(pr)·j_l(qr) dr up to 1.5, for p ≠ q. */
const lommel = (l) => (p, q) =>
  ((2 / Math.PI) * 2.25 * (p * j(l + 1, 1.5 * p) * j(l, 1.5 * q) - q * j(l + 1, 1.5 * q) * j(l, 1.5 * p))) /
  (p * p - q * q);

test.each([
  ["Yukawa", formulaFunction("-2*exp(-0.7*r)/r"), (l) => termWave({ type: "yukawa", strength: -2, mu: 0.7 }, l), 1e5],
  [
    "Gaussian",
    formulaFunction("3*exp(-(r/1.5)^2)"),
    (l) => termWave({ type: "gaussian", strength: 3, width: 1.5 }, l),
    1e5,
  ],
  ["square well", formulaFunction("r < 1.5 ? 1 : 0"), lommel, 100],
  ["square well in code", callbackFunction((r) => (r < 1.5 ? 1 : 0)), lommel, 100],
])("the numerical transform of a %s is within its noise", (_name, potential, exact, highest) => {
  const transform = RadialTransform.of(potential);
  const momenta = MOMENTA.filter((p) => p < highest);
  const size = Math.abs(transform.wave(0)(0, 0));
  for (const l of [0, 1, 6, 30]) {
    const wave = transform.wave(l);
    for (const [i, p] of momenta.entries()) {
      for (const q of momenta.slice(0, exact === lommel ? i : i + 1)) {
        expect(Math.abs(wave(p, q) - exact(l)(p, q))).toBeLessThan(3 * transform.noise(p, q));
        expect(transform.noise(p, q)).toBeLessThan(1e-13 * size);
      }
    }
  }
  expect(transform.jumps.map(({ at }) => Number(at.toFixed(12)))).toEqual(exact === lommel ? [1.5] : []);
});

test("the factors keep the digits of a tiny high partial wave", () => {
  const { bessels, weights } = RadialTransform.of(formulaFunction("3*exp(-(r/1.5)^2)")).factors(5, [0.01, 2]);
  const value = weights.reduce((sum, weight, r) => sum + bessels[r] * weight * bessels[weights.length + r], 0);
  expect(value / termWave({ type: "gaussian", strength: 3, width: 1.5 }, 5)(0.01, 2)).toBeCloseTo(1, 12);
});

test("a power tail and a tiny scale", () => {
  const tail = RadialTransform.of(formulaFunction("1/(1 + r^2)^2")).wave(0);
  for (const q of [0, 1e-5, 0.3, 9]) expect(tail(q, 0)).toBeCloseTo(Math.exp(-q) / 2, 14);
  const tiny = RadialTransform.of(formulaFunction("1e-21*exp(-r/1e-10)")).wave(0);
  expect(tiny(1e10, 0) / 1e-51).toBeCloseTo(1 / Math.PI, 13);
});

test.each([
  ["1/r^12 - 2/r^6", /singular/],
  ["exp(-r)/r^2", /singular/],
  ["1/(1 + r)^3", /faster than 1\/r³/],
  ["sqrt(1 - r)", /NaN/],
])("%s has no transform", (formula, message) => {
  expect(() => RadialTransform.of(formulaFunction(formula))).toThrow(message);
});
