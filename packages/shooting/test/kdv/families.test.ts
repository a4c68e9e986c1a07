import { findRoot } from "@eigenwave/math";
import { expect, it } from "vitest";
import { between, decades, forMembers, whole } from "../../../../tooling/testing/families";
import { sechSpectrum, solitons, tableOf } from "../../../../tooling/testing/signals";
import { expectValues, first, solve as solveLevels } from "../perturbation/support";
import { solve } from "./support";

const { abs, sqrt, PI } = Math;
const tolerance = decades(-11, -3);
const hump = (s, unit, centre, samples) => ({
  parameters: { A: s * (s + 1) * unit * unit, u: unit, c: centre / unit },
  signal: "A*sech(u*(x - c))^2",
  domain: [(centre - 21) / unit, (centre + 23) / unit],
  samples,
});

it("sech² at any scale and place", () => {
  const shape = { levels: whole(0, 12), part: between(0.05, 0.95), samples: whole(500, 3000) };
  forMembers(12, { ...shape, unit: decades(-20, 20), centre: between(-50, 50), tolerance }, (given) => {
    const { levels, part, unit, centre, samples, tolerance } = given;
    const result = solve({ ...hump(levels + part, unit, centre, samples), tolerance });
    const expected = sechSpectrum(levels + part).map((kappa) => kappa * unit);
    expectValues(result, expected, 1e-13);
    for (const [n, { logarithm, error }] of result.normingConstants.entries()) {
      expect(abs(logarithm - (2 * expected[n] * centre) / unit)).toBeLessThan(error + 1e-11);
    }
  });
});

it("a soliton that is barely bound, or barely not", () => {
  forMembers(12, { levels: whole(1, 5), excess: decades(-9, -2), side: whole(0, 1), tolerance }, (given) => {
    const s = given.levels + (given.side ? given.excess : -given.excess);
    const result = solve({ ...hump(s, 1, 0, 700), tolerance: given.tolerance, absoluteTolerance: 1e-11 });
    // None is left out, however loose the tolerance.
    expectValues(result, sechSpectrum(s));
  });
});

it("a weak signal keeps its relative accuracy", () => {
  forMembers(10, { s: decades(-30, -1), tolerance }, ({ s, tolerance }) => {
    expectValues(solve({ ...hump(s, 1, 0, 600), tolerance }), [s]);
  });
});

it("twin humps, whose splitting is below the error of the staircases", () => {
  forMembers(8, { distance: between(8, 30), tolerance }, ({ distance, tolerance }) => {
    const signal = `3*exp(-(x - 7)^2) + 3*exp(-(x - ${7 + distance})^2)`;
    expectValues(solve({ signal, domain: [0, 45], samples: 400, tolerance }), byPerturbation(signal, 45), 1e-11);
  });
});

it("close pairs of solitons", () => {
  const pair = { split: decades(-12, -1), third: between(0.7, 1.6), shift: between(-3, 3) };
  forMembers(12, { ...pair, tolerance }, ({ split, third, shift, tolerance }) => {
    const expected = [1, 1 + split, third].sort();
    const signal = tableOf(solitons(expected, [shift, -shift, shift / 2]), [-45, 46], 1200);
    expectValues(solve({ signal, tolerance }), expected, 1e-14);
  });
});

it("rectangles from any number of samples", () => {
  forMembers(12, { turn: decades(-2, 2.5), length: decades(-9, 9), samples: whole(1, 40) }, (given) => {
    const { turn, length, samples } = given;
    const mismatch = (kappa) => {
      const gamma = sqrt((turn - kappa) * (turn + kappa));
      return gamma - 2 * Math.atan2(kappa, gamma);
    };
    const expected = first(
      Math.ceil(turn / PI),
      (n) => findRoot((kappa) => mismatch(kappa) - n * PI, 0, turn) / length,
    );
    const result = solve({ signal: (turn / length) ** 2, domain: [0, length], samples, tolerance: 1e-8 });
    expectValues(result, expected.reverse(), 1e-12);
  });
});

/** The eigenvalues of a formula that is zero outside [0, length], by the perturbation method. */
function byPerturbation(signal, length) {
  const potential = `x < 0 ? 0 : x > ${length} ? 0 : -(${signal})`;
  const { values } = solveLevels({
    kind: "bound-states",
    potential,
    domain: ["-inf", "inf"],
    states: "all",
    tolerance: 1e-13,
  });
  return values.map(({ value }) => sqrt(-value)).reverse();
}

it("waves of either sign up to the sampling limit, against another method", () => {
  const waves = { mean: between(-3, 5), slow: between(0, 12), fast: between(0, 12), phase: between(0, 6) };
  forMembers(8, { ...waves, samples: whole(5, 60), tolerance: decades(-9, -3) }, (given) => {
    const { mean, slow, fast, phase, samples, tolerance } = given;
    const top = Math.ceil(samples / 2) - 1;
    const signal = `${mean} + ${slow}*cos(pi*x/2 + ${phase}) + ${fast}*sin(${top}*pi*x/4 - ${phase})`;
    expectValues(solve({ signal, domain: [0, 8], samples, tolerance }), byPerturbation(signal, 8), 1e-11);
  });
});

it("a fast wave whose effect nearly vanishes on the first staircase that holds it", () => {
  const signal = "0.49241 + 0.033817*cos(pi*x/2 + 4.81365) + 0.32478*sin(14*pi*x/4 - 4.81365)";
  expectValues(solve({ signal, domain: [0, 8], samples: 30, tolerance: 6e-4 }), byPerturbation(signal, 8), 1e-11);
});

it("a level behind barriers, just below and just above its threshold", () => {
  // f = exp(−2·cos x) solves the equation at K = 0, with flat ends.
  const critical = "-2*cos(x) - 4*sin(x)^2";
  forMembers(10, { lift: decades(-9, -2), tolerance: decades(-4, -2) }, ({ lift, tolerance }) => {
    const signal = { domain: [0, 2 * PI], samples: 16, tolerance };
    const above = `${critical} + ${lift}`;
    expectValues(solve({ ...signal, signal: above }), byPerturbation(above, 2 * PI), 1e-6);
    expectValues(solve({ ...signal, signal: `${critical} - ${lift}` }), []);
  });
});

it("the reflection of sech²", () => {
  forMembers(10, { s: between(0.1, 6), centre: between(-20, 20), k: decades(-3, 1.3), tolerance }, (given) => {
    const { s, centre, k, tolerance } = given;
    const result = solve({ ...hump(s, 1, centre, 900), wavenumbers: k, tolerance: 100 * tolerance });
    const [{ reflection, transmission, error }] = result.continuousSpectrum;
    const ratio = Math.sin(PI * s) / Math.sinh(PI * k);
    const size = 1 / Math.hypot(1, ratio);
    expect(abs(Math.hypot(transmission.re, transmission.im) - size)).toBeLessThan(error);
    // R = i·ratio·T for the hump at 0.
    const [cos, sin] = [Math.cos(2 * k * centre), Math.sin(2 * k * centre)];
    const offRe = reflection.re - ratio * (transmission.re * sin - transmission.im * cos);
    const offIm = reflection.im - ratio * (transmission.re * cos + transmission.im * sin);
    expect(Math.hypot(offRe, offIm)).toBeLessThan(error * (1 + abs(ratio)));
    expect(result.status).toBe("converged");
  });
});
