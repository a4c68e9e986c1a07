// The figures of Luppi (1987).
import { Complex, findRoot } from "@eigenwave/math";
import { expect, test } from "vitest";
import { complexPhaseIntegral, findComplexTurningPoint, onePointWeights, phaseIntegral, twoPointWeights } from "../src";

test.each([
  [0, [-2, 0, 0, 0, 0, 0]],
  [1, [0, 4, 8, 12, 16, 20]],
  [2, [0, 0, -16, -64, -160, -320]],
  [3, [0, 0, 0, 64, 384, 1344]],
])("the two-point weights of order %i", (k, multiples) => {
  for (const [n, weight] of twoPointWeights(k, 11).entries())
    expect(weight / Math.PI).toBeCloseTo(multiples[n / 2] ?? 0, 10);
});

test.each([-1, 0, 1, 2, 3])("the one-point weights of order %i are those of the powers", (k) => {
  // T_n(2z − 1) in powers of 1 − z.
  const powers = [[1], [1, -2], [1, -8, 8], [1, -18, 48, -32], [1, -32, 160, -256, 128]];
  for (const [n, weight] of onePointWeights(k, 5).entries()) {
    expect(weight).toBeCloseTo(-2 * powers[n].reduce((sum, c, j) => sum + c / (j - k + 0.5), 0), 11);
  }
});

test.each([
  [1, 50.240152, 6],
  [3, 50.256266, 6],
  [5, 50.2562546, 7],
])("E₁₀ of the quartic oscillator at order %i (misprinted as 50.2653)", (order, expected, decimals) => {
  const mismatch = (energy) => {
    const well = { potential: (x) => x ** 4, energy, turningPoints: [-(energy ** 0.25), energy ** 0.25] };
    const terms = [
      phaseIntegral({ ...well, k: -1 }).value,
      phaseIntegral({ ...well, k: 1, f: (x) => 12 * x * x }).value / 48,
      -phaseIntegral({ ...well, k: 3, f: (x) => 528 * x ** 4, tolerance: 1e-6 }).value / 1536,
    ];
    return terms.slice(0, (order + 1) / 2).reduce((sum, term) => sum + term, -10.5 * Math.PI);
  };
  expect(findRoot(mismatch, 50, 51, 1e-10)).toBeCloseTo(expected, decimals);
});

const TABLE_I = {
  0: [180.018697, 21.219655],
  1: [179.245735, 24.035487],
  2: [178.529636, 26.89083],
  3: [177.873313, 29.78092],
  4: [177.279117, 32.700804],
  5: [176.74884, 35.645416],
  6: [176.283716, 38.609632],
  7: [175.884428, 41.588342],
  8: [175.551134, 44.576508],
  9: [175.283485, 47.569226],
  10: [175.080666, 50.561778],
  20: [176.19368, 79.645373],
  30: [181.148497, 105.787244],
  40: [187.632608, 128.786442],
  50: [194.432936, 149.370767],
  60: [201.103034, 168.24241],
  70: [207.522922, 185.880999],
  80: [213.682142, 202.592714],
  90: [219.601053, 218.576896],
  100: [225.305716, 233.969174],
};

/** K + HBr, with lengths in r_m and energies in ε. */
const kinetic = 1.0543e-34 ** 2 / (2 * 4.377e-26 * 4e-10 ** 2 * 4e-21);
const energy = 5;

/** The effective potential's derivative of some order. */
function effective(l, order) {
  const falling = (power) => [1, -power, power * (power + 1), -power * (power + 1) * (power + 2)][order];
  const term = (r, power) => r.pow(-power - order).mul(falling(power));
  return (r) =>
    term(r, 12)
      .sub(term(r, 6).mul(2))
      .add(term(r, 2).mul(l.mul(l.add(1)).mul(kinetic)));
}

/** Newton's method on the quantisation condition, from a neighbouring pole. */
function reggePole(n, order, start) {
  let { l, turningPoints } = start;
  for (let count = 0, step = new Complex(1); step.abs() > (order === 1 ? 1e-4 : 1e-8); count++) {
    expect(count).toBeLessThan(10);
    const [potential, first, second, third] = [0, 1, 2, 3].map((j) => effective(l, j));
    turningPoints = turningPoints.map((guess) => findComplexTurningPoint(potential, energy, guess));
    const integral = (k, f, tolerance) =>
      complexPhaseIntegral({ potential, energy, turningPoints, k, f, tolerance }).value;
    let phase = integral(-1, undefined, 1e-12).div(Math.sqrt(kinetic));
    if (order >= 3) phase = phase.add(integral(1, second, 1e-8).mul(Math.sqrt(kinetic) / 48));
    const fifth = (r) =>
      second(r)
        .pow(2)
        .mul(7)
        .sub(first(r).mul(third(r)).mul(5));
    if (order >= 5) phase = phase.sub(integral(3, fifth, 1e-4).mul(kinetic ** 1.5 / 1536));
    const slope = integral(0, (r) => r.pow(-2), 1e-4)
      .mul(l.add(0.5))
      .mul(-Math.sqrt(kinetic));
    step = phase.sub((n + 0.5) * Math.PI).div(slope);
    l = l.sub(step);
  }
  return { l, turningPoints };
}

test("Table I: the Regge poles of K + HBr, and what each order gains", () => {
  let pole = { l: new Complex(180, 21), turningPoints: [new Complex(0.95, 0.165), new Complex(1.012, 0.226)] };
  for (let n = 0; n <= 100; n++) {
    pole = reggePole(n, 1, pole);
    if (!(n in TABLE_I)) continue;
    const [third, fifth] = [3, 5].map((order) => reggePole(n, order, pole).l);
    expect(fifth.re, `Re l${n}`).toBeCloseTo(TABLE_I[n][0], 6);
    expect(fifth.im, `Im l${n}`).toBeCloseTo(TABLE_I[n][1], 6);
    expect(pole.l.sub(fifth).abs()).toBeLessThan(5e-3);
    expect(third.sub(fifth).abs()).toBeLessThan(n < 50 ? 1e-6 : n < 100 ? 1e-7 : 1e-8);
  }
  expect(pole.turningPoints[1].sub({ re: 1.426, im: 1.47 }).abs()).toBeLessThan(1e-3);
});

test.each([
  [0, 7, [0.95, 0.165], [1.012, 0.226]],
  [100, 25, [0.718, 0.085], [1.426, 1.47]],
])("the third-order phase of pole %i has an error of order 1e-6 with %i points", (n, points, ...guesses) => {
  const [potential, f] = [0, 2].map((j) => effective(new Complex(...TABLE_I[n]), j));
  const turningPoints = guesses.map(([re, im]) => findComplexTurningPoint(potential, energy, { re, im }));
  const term = (more) => complexPhaseIntegral({ potential, energy, turningPoints, k: 1, f, ...more }).value;
  // The paper does not say what its 1e-6 measures, so only the order is compared.
  const error =
    (term({ intervals: points - 1 })
      .sub(term({}))
      .abs() *
      Math.sqrt(kinetic)) /
    48;
  expect(Math.floor(Math.log10(error))).toBe(-6);
});
