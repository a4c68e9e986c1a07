// Seeded problems with closed forms, in units from 1e-15 to 1e10 of length and from 1e-24 to 1e6 of energy.
import { Complex, sphericalBessels } from "@eigenwave/math";
import { seeded as stream } from "../../../tooling/testing/seeded";

export function seeded(seed: number) {
  const uniform = stream(seed);
  for (let i = 0; i < 4; i++) uniform();
  return {
    chance: (share) => uniform() < share,
    whole: (count) => Math.floor(uniform() * count),
    between: (low, high) => low * (high / low) ** uniform(),
  };
}

/** A length, and a wave number and a strength in units of it. */
function setting(random, strongest, kRange = [0.003, 20]) {
  const length = random.between(1e-15, 1e10);
  const energyUnit = random.between(1e-24, 1e6);
  const k = random.between(...kRange);
  const re = random.between(0.01, strongest) * (random.chance(0.7) ? -1 : 1);
  const strength = new Complex(re, random.chance(0.3) ? -Math.abs(re) * random.between(0.01, 0.5) : 0);
  return { length, energyUnit, k, strength, kinetic: energyUnit * length ** 2, energy: energyUnit * k * k };
}

const phaseOf = (s) => s.log().div(new Complex(0, 2));
const phases = ({ kinetic, energy }, potential, l = 0) => ({
  kind: "phase-shifts",
  potential,
  kinetic,
  l,
  energies: [energy],
});

/** t(p, q) of the S wave in units of 1/beta. */
const separableT = ({ strength, k }, p, q) =>
  strength
    .reciprocal()
    .add(new Complex(1, -k).pow(-2).mul(Math.PI / 4))
    .reciprocal()
    .mul(Math.PI / 2 / (p * p + 1) / (q * q + 1));

function yamaguchiTerm({ strength, energyUnit, length }) {
  const { re, im } = strength.mul(energyUnit / length);
  return [{ type: "yamaguchi", strength: [re, im], beta: 1 / length }];
}

const separablePhase = (given) =>
  phaseOf(
    separableT(given, given.k, given.k)
      .mul(new Complex(0, -2 * given.k))
      .add(1),
  );

function shaped({ strength, energyUnit }, shape) {
  const part = (size) => `${size * energyUnit}*(${shape})`;
  return strength.im === 0 ? part(strength.re) : [part(strength.re), { imaginary: part(strength.im) }];
}

export const families = {
  yamaguchi(random) {
    const given = setting(random, 300);
    return { problem: phases(given, yamaguchiTerm(given)), exact: [separablePhase(given)] };
  },

  kernel(random) {
    const given = setting(random, 300);
    given.strength = new Complex(given.strength.re);
    const [{ strength, beta }] = yamaguchiTerm(given);
    const kernel = `${strength[0]}/((p^2 + ${beta}^2)*(q^2 + ${beta}^2))`;
    return { problem: phases(given, [{ type: "kernel", kernel }]), exact: [separablePhase(given)] };
  },

  offShell(random) {
    const given = setting(random, 300);
    const pairs = [0, 1, 2].map(() => [random.between(0.01, 100), random.between(0.01, 100)]);
    const { kinetic, energy, length } = given;
    const momenta = pairs.map((pair) => pair.map((p) => p / length));
    return {
      problem: { kind: "t-matrix", potential: yamaguchiTerm(given), kinetic, energy, momenta },
      exact: pairs.map(([p, q]) => separableT(given, p, q).mul(length)),
    };
  },

  /** The Jost function is a Bessel function of imaginary order. */
  exponential(random) {
    const given = setting(random, 12);
    const jost = (k) => {
      let [sum, term] = [new Complex(1), new Complex(1)];
      for (let n = 1; n < 60; n++) {
        term = term.mul(given.strength).div(new Complex(n * n, -2 * k * n));
        sum = sum.add(term);
      }
      return sum;
    };
    const potential = shaped(given, `exp(-r/${given.length})`);
    return { problem: phases(given, potential), exact: [phaseOf(jost(-given.k).div(jost(given.k)))] };
  },

  squareWell(random) {
    const given = setting(random, 60, [0.01, 6]);
    given.strength = new Complex(-Math.abs(given.strength.re));
    const l = random.whole(4);
    const potential = shaped(given, `r < ${given.length} ? 1 : 0`);
    return {
      problem: phases(given, potential, l),
      exact: [new Complex(squareWellPhase(l, given.k, -given.strength.re))],
    };
  },
};

/** For a radius and a kinetic of 1. */
export function squareWellPhase(l, k, depth) {
  const regular = (x) => {
    const values = new Float64Array(l + 2);
    sphericalBessels(l + 1, x, values);
    return values.subarray(l);
  };
  const irregular = [-Math.cos(k) / k, -Math.cos(k) / k ** 2 - Math.sin(k) / k];
  for (let n = 1; n <= l; n++) irregular.push(((2 * n + 1) * irregular[n]) / k - irregular[n - 1]);
  const inner = Math.sqrt(k * k + depth);
  const [a, b] = regular(inner);
  const match = ([here, next]) => inner * b * here - k * a * next;
  return Math.atan(match(regular(k)) / match(irregular.slice(l)));
}

/** The true error of each value over the one claimed, allowing for the rounding of the closed forms. */
export function errorRatios({ kind, values }, exact) {
  return values.map(({ value, imag = 0, error }, i) => {
    const gap = exact[i].sub(new Complex(value, imag));
    const off = kind === "phase-shifts" ? Math.hypot(Math.sin(gap.re), gap.im) : gap.abs();
    return off / (error + 1e-13 * (kind === "phase-shifts" ? 1 : exact[i].abs()));
  });
}
