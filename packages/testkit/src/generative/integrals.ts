// Integrands from their antiderivatives, and classical integrals that cancel or oscillate.
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";
import type { Family, Generated } from "./family";
import { placed, type Rise, roughEnds, roughInside, smooth, step } from "./grammar";
import { formula, plus, sum, times, total } from "./text";

interface Term {
  readonly integrand: (t: string) => string;
  readonly value: number;
}

function posed(
  disguise: Disguise,
  terms: readonly Term[],
  domain: readonly [number, number],
  pole?: number,
): Generated {
  const { t, x, length } = disguise.coordinate("line");
  const unit = disguise.unit();
  // In a principal value, the length cancels between dx and x − c.
  const factor = pole === undefined ? unit * length : unit;
  return {
    problem: {
      kind: "integral",
      integrand: times(unit, sum(terms.map(({ integrand }) => integrand(t)))),
      domain: [x(domain[0]), x(domain[1])],
      ...(pole !== undefined && { pole: x(pole) }),
    },
    expected: [factor * total(terms.map(({ value }) => value))],
    magnitude: factor * total(terms.map(({ value }) => Math.abs(value))),
  };
}

const derivativeOf = ({ g, at }: Rise, from: number, to: number): Term => ({ integrand: g, value: at(to) - at(from) });

const finite =
  (rise: (draw: Draw, disguise: Disguise) => Rise): Family =>
  (draw, disguise) =>
    posed(disguise, [derivativeOf(rise(draw, disguise), 0, 1)], [0, 1]);

/** A peak of any width, up to some thousands of units out. */
function peak(draw: Draw, disguise: Disguise, from: number): Term {
  const centre = draw.between(0, 4) * draw.oneOf(1, 32, 1024);
  return derivativeOf(placed(step(draw, disguise), draw.between(0.25, 2), draw.scale(5), centre), from, Infinity);
}

const peaks: Family = (draw, disguise) => {
  const from = draw.oneOf(0, -Infinity);
  const terms = draw.several(3, () => peak(draw, disguise, from));
  return posed(disguise, terms, [from, Infinity]);
};

/** Over the half-line: the integrals of Planck, Frullani and Euler's constant, and Tang–Toennies damping. */
const cancelling: Family = (draw, disguise) => {
  const a = draw.between(1.25, 8);
  const eulerGamma = 0.5772156649015329;
  const terms = draw.several(2, () =>
    draw.oneOf<Term>(
      { integrand: (t) => formula`${t}*${disguise.planck(t)}`, value: Math.PI ** 2 / 6 },
      { integrand: (t) => formula`${t}^3*${disguise.planck(t)}`, value: Math.PI ** 4 / 15 },
      { integrand: (t) => formula`(exp(-${t}) - exp(-${a}*${t}))/${t}`, value: Math.log(a) },
      { integrand: (t) => formula`${disguise.planck(t)} - exp(-${t})/${t}`, value: eulerGamma },
      { integrand: (t) => formula`(1 - exp(-${t})*(1 + ${t} + ${t}^2/2))/${t}^3`, value: 1 / 4 },
      { integrand: (t) => formula`(1 - exp(-${a}*${t}^2))/${t}^2`, value: Math.sqrt(Math.PI * a) },
    ),
  );
  return posed(disguise, terms, [0, Infinity]);
};

/** The integrals of Dirichlet, Laplace and Fresnel, often with a peak far out among the waves. */
const oscillating: Family = (draw, disguise) => {
  const k = draw.between(0.25, 3);
  const wave = draw.oneOf<Term>(
    { integrand: (t) => formula`sin(${k}*${t})/${t}`, value: Math.PI / 2 },
    { integrand: (t) => formula`(1 - cos(${k}*${t}))/${t}^2`, value: (Math.PI * k) / 2 },
    { integrand: (t) => formula`cos(${k}*${t})*${disguise.lorentzian(t)}`, value: (Math.PI / 2) * Math.exp(-k) },
    { integrand: (t) => formula`sin(${k}*${t})/sqrt(${t})`, value: Math.sqrt(Math.PI / (2 * k)) },
  );
  return posed(disguise, draw.chance(0.5) ? [wave, peak(draw, disguise, 0)] : [wave], [0, Infinity]);
};

/** f = (t − c)·g + A has the principal value G(1) − G(0) + A·log((1 − c)/c). */
const principalValue: Family = (draw, disguise) => {
  const { g, at } = draw.oneOf(smooth, roughEnds)(draw, disguise);
  const pole = draw.between(0.03, 0.97);
  // With this sign the two parts do not cancel.
  const residue = draw.between(0.25, 3) * (pole < 0.5 ? 1 : -1);
  const terms: Term[] = [
    { integrand: (t) => formula`${plus(t, -pole)}*${g(t)}`, value: at(1) - at(0) },
    { integrand: () => formula`${residue}`, value: residue * Math.log((1 - pole) / pole) },
  ];
  return posed(disguise, terms, [0, 1], pole);
};

export const INTEGRALS: Record<string, Family> = {
  "integrals/smooth": finite(smooth),
  "integrals/weak-ends": finite(roughEnds),
  "integrals/cusps": finite(roughInside),
  "integrals/peaks": peaks,
  "integrals/cancelling": cancelling,
  "integrals/oscillating": oscillating,
  "integrals/principal-value": principalValue,
};
