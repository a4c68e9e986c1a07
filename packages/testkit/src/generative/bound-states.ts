// Potentials from their levels: by a superpotential, by Darboux transformations, or by shape invariance.
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";
import type { Family, Generated } from "./family";
import { added, placed, type Rise, ramp, rough, step, steps } from "./grammar";
import { formula, plus, times } from "./text";

interface Model {
  readonly potential: (t: string) => string;
  readonly levels: readonly number[];
  /** There are no other levels. */
  readonly isComplete?: boolean;
  /** Given for a radial problem. */
  readonly l?: number;
}

function posed(disguise: Disguise, { potential, levels, isComplete, l }: Model): Generated {
  const { t, length } = disguise.coordinate(l === undefined ? "line" : "radial");
  const [unit, offset] = [disguise.unit(), disguise.offset()];
  return {
    problem: {
      kind: "bound-states",
      potential: times(unit, plus(potential(t), offset)),
      kinetic: unit * length ** 2,
      ...(l === undefined ? { domain: ["-inf", "inf"] } : { domain: [0, "inf"], l }),
      states: isComplete ? "all" : { from: 0, to: levels.length - 1 },
    },
    expected: levels.map((level) => unit * (level + offset)),
    magnitude: unit * (Math.abs(offset) + Math.max(1, ...levels.map(Math.abs))),
  };
}

/** exp(−∫s) has no node, so it is the ground state of V = s² − s′ + E wherever it can be normalised. */
function groundState(draw: Draw, { G, g }: Rise): Model {
  const energy = draw.between(1, 5);
  return { potential: (t) => formula`${G(t)}^2 - ${g(t)} + ${energy}`, levels: [energy] };
}

/** Steps that fall as well as rise make several wells. */
const wiggles = (draw: Draw, disguise: Disguise): Rise =>
  placed(steps(draw, disguise, -3, 3), draw.oneOf(1, -0.5), 1, 0);

const confining: Family = (draw, disguise) =>
  posed(disguise, groundState(draw, added([ramp(draw), wiggles(draw, disguise)])));

/** s has finite limits of opposite signs, so there is a continuum. */
const open: Family = (draw, disguise) => posed(disguise, groundState(draw, steps(draw, disguise, -3, 3)));

const cusped: Family = (draw, disguise) => {
  const cusp = placed(rough(draw), draw.between(0.25, 1), 1, draw.between(-1, 1));
  // The wall must outgrow the logarithmic kind of cusp, which turns down far away.
  const wall: Rise = { G: (t) => formula`${t}^3`, g: (t) => formula`3*${t}^2`, at: (t) => t ** 3 };
  return posed(disguise, groundState(draw, added([wall, cusp])));
};

/** The ground state is r^(l+1)·exp(−∫s). A constant in s gives a Coulomb term. */
const radial: Family = (draw, disguise) => {
  const { G, g } = placed(draw.oneOf(ramp(draw), step(draw, disguise)), draw.between(0.5, 3), draw.scale(1), 0);
  const [l, constant, energy] = [draw.oneOf(0, 1, 2, draw.between(-0.5, 4)), draw.oneOf(0, 0.5, 2), draw.between(1, 5)];
  function potential(t: string): string {
    const s = plus(G(t), constant);
    return formula`${s}^2 - ${2 * (l + 1)}*${s}/${t} - ${g(t)} + ${energy}`;
  }
  return posed(disguise, { potential, l, levels: [energy] });
};

/** The ground state is r^(1/2+ν)·exp(−∫s), under a term (ν² − 1/4)/r² that is nearly strong enough for a collapse. */
const nearCritical: Family = (draw, disguise) => {
  const { G, g } = placed(draw.oneOf(ramp(draw), step(draw, disguise)), draw.between(0.5, 3), draw.scale(1), 0);
  const [power, energy] = [0.5 + draw.oneOf(0, 2 ** draw.whole(-20, -2), 2 ** draw.whole(-8, -2)), draw.between(1, 5)];
  const potential = (t: string): string =>
    formula`${power * (power - 1)}/${t}^2 + ${G(t)}^2 - ${2 * power}*${G(t)}/${t} - ${g(t)} + ${energy}`;
  return posed(disguise, { potential, l: 0, levels: [energy] });
};

/** Two Darboux transformations of V = 0 put levels at −b² and −a². */
function twoSolitons(draw: Draw): Model {
  const a = draw.between(0.1, 2);
  const [b, distance] = [a + draw.between(0.05, 2), draw.between(-8, 8)];
  function potential(t: string): string {
    const [u, v] = [times(a, plus(t, -distance)), times(b, t)];
    const wronskian = formula`${b}*cosh(${u})*cosh(${v}) - ${a}*sinh(${u})*sinh(${v})`;
    return formula`${2 * (a * a - b * b)}*(${b * b}*cosh(${u})^2 + ${a * a}*sinh(${v})^2)/${wronskian}^2`;
  }
  return { potential, levels: [-b * b, -a * a], isComplete: true };
}

/** Removing the oscillator's ground state and putting it back gives a family with the same levels. */
function isospectralOscillator(draw: Draw): Model {
  const constant = draw.oneOf(-1, 1) * (1 + 2 ** draw.whole(-12, 1));
  function potential(t: string): string {
    const ratio = formula`2/sqrt(pi)*exp(-${t}^2)/(${constant} + erf(${t}))`;
    return formula`${t}^2 + 4*${t}*${ratio} + 2*${ratio}^2`;
  }
  return { potential, levels: [1, 3, 5, 7, 9] };
}

const darboux: Family = (draw, disguise) => posed(disguise, draw.oneOf(twoSolitons, isospectralOscillator)(draw));

/** The potentials of Pöschl and Teller, of Morse and of Hulthén, and a constant that is written as if it varied. */
const shapeInvariant: Family = (draw, disguise) => {
  const count = draw.whole(1, 6);
  const a = count - draw.between(0.05, 0.95);
  const ladder = Array.from({ length: count }, (_, n) => -((a - n) ** 2));
  const charge = (a + 1) ** 2;
  const model = draw.oneOf<Model>(
    { potential: (t) => times(-a * (a + 1), disguise.sechSquared(t)), levels: ladder },
    { potential: (t) => formula`${(a + 0.5) ** 2}*((1 - exp(-${t}))^2 - 1)`, levels: ladder },
    {
      potential: (t) => times(-charge, disguise.planck(t)),
      l: 0,
      levels: ladder.map((_, n) => -(((charge - (n + 1) ** 2) / (2 * (n + 1))) ** 2)),
    },
    { potential: (t) => disguise.either(`${a}`, formula`${a}*(tanh(${t})^2 + sech(${t})^2)`), levels: [] },
  );
  return posed(disguise, { ...model, isComplete: true });
};

export const BOUND_STATES: Record<string, Family> = {
  "bound-states/confining": confining,
  "bound-states/open": open,
  "bound-states/cusps": cusped,
  "bound-states/radial": radial,
  "bound-states/near-critical": nearCritical,
  "bound-states/darboux": darboux,
  "bound-states/shape-invariant": shapeInvariant,
};
