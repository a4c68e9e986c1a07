// Liouville's change of variable: with s = G(t), p = 1/g and w = g turn the equation into −y″ + (q/g)·y = λ·y.
import { findRoot } from "@eigenwave/math";
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";
import type { Family, Generated } from "./family";
import { added, placed, type Rise, ramp, roughEnds, roughInside, smooth, steps } from "./grammar";
import { formula, sum, times } from "./text";

interface Model {
  readonly coefficients: (t: string) => { readonly p: string; readonly w: string; readonly q?: string };
  readonly domain: readonly [number, number];
  /** At each end, y + h·p·∂y/∂n = 0 with n the outward normal: h = 0 is Dirichlet's condition, and ∞ Neumann's. */
  readonly ends?: readonly [number, number] | "periodic";
  readonly level: (n: number) => number;
  readonly isGroundStateOnly?: boolean;
}

function posed(draw: Draw, disguise: Disguise, model: Model): Generated {
  const { coefficients, domain, ends, level } = model;
  const { t, x, length } = disguise.coordinate("line");
  const [stiffness, unit, offset] = [disguise.unit(), disguise.unit(), disguise.offset()];
  const { p, q, w } = coefficients(t);
  const terms = [...(q === undefined ? [] : [q]), ...(offset === 0 ? [] : [times(offset, w)])];
  const condition = (h: number, normal: number): "dirichlet" | "neumann" | [number, number] =>
    h === 0 ? "dirichlet" : Math.abs(h) === Infinity ? "neumann" : [stiffness * length, normal * h];
  const [from, count] = model.isGroundStateOnly ? [0, 1] : [draw.oneOf(0, 0, 0, draw.whole(1, 20)), draw.whole(3, 6)];
  return {
    problem: {
      kind: "sturm-liouville",
      p: times(stiffness * length ** 2, p),
      q: terms.length === 0 ? 0 : times(stiffness, sum(terms)),
      w: times(stiffness / unit, w),
      domain: [x(domain[0]), x(domain[1])],
      ...(ends && {
        boundary: ends === "periodic" ? ends : { left: condition(ends[0], -1), right: condition(ends[1], 1) },
      }),
      states: { from, to: from + count - 1 },
    },
    expected: Array.from({ length: count }, (_, n) => unit * (level(from + n) + offset)),
    magnitude: unit * (Math.abs(offset) + level(1)),
  };
}

/** Level n of −y″ = λ·y on an interval, by its phase: k·length + atan(k·h₀) + atan(k·h₁) = (n + 1)·π. */
function stringLevel(length: number, ends: NonNullable<Model["ends"]>, n: number): number {
  if (ends === "periodic") return ((2 * Math.PI * Math.ceil(n / 2)) / length) ** 2;
  const phase = (k: number, h: number): number => (h === Infinity ? Math.PI / 2 : Math.atan(k * h));
  const excess = (k: number): number => k * length + phase(k, ends[0]) + phase(k, ends[1]) - (n + 1) * Math.PI;
  return excess(0) === 0 ? 0 : findRoot(excess, 0, ((n + 2) * Math.PI) / length) ** 2;
}

function string({ g, at }: Rise, domain: Model["domain"], ends?: Model["ends"]): Model {
  return {
    coefficients(t) {
      const w = g(t);
      return { p: formula`1/${w}`, w };
    },
    domain,
    ends,
    level: (n) => stringLevel(at(domain[1]) - at(domain[0]), ends ?? [0, 0], n),
  };
}

const finiteString =
  (rise: (draw: Draw, disguise: Disguise) => Rise): Family =>
  (draw, disguise) => {
    const end = (): number => draw.oneOf(0, Infinity, draw.scale(3));
    return posed(draw, disguise, string(rise(draw, disguise), [0, 1], draw.chance(0.15) ? "periodic" : [end(), end()]));
  };

/** Where w = 0 the solution is linear in s, so that stretch acts as a mixed condition on the rest. */
const partlyMassless: Family = (draw, disguise) => {
  const rise = smooth(draw, disguise, 1);
  const [edge, left] = [draw.between(0.2, 0.9), draw.oneOf(0, Infinity)];
  return posed(draw, disguise, {
    coefficients: (t) => ({ p: formula`1/${rise.g(t)}`, w: formula`${t} < ${edge} ? ${rise.g(t)} : 0` }),
    domain: [0, 1],
    ends: [left, 0],
    level: string(rise, [0, edge], [left, rise.at(1) - rise.at(edge)]).level,
  });
};

/** The whole line has a finite length in s, and the principal solution vanishes at its ends. */
const infiniteString: Family = (draw, disguise) =>
  posed(draw, disguise, string(steps(draw, disguise, -1, 1), [draw.oneOf(-Infinity, -1), Infinity]));

/** With s = G, the ground state exp(−∫s) of q = s² − s′ + E meets y′ + s·y = 0, also where s′ is infinite. */
const roughPotential: Family = (draw, disguise) => {
  const { G, g, at } = draw.oneOf(roughEnds, roughInside)(draw, disguise);
  const energy = draw.between(1, 5);
  return posed(draw, disguise, {
    coefficients: (t) => ({ p: "1", w: "1", q: formula`${G(t)}^2 - ${g(t)} + ${energy}` }),
    domain: [0, 1],
    ends: [-1 / at(0), 1 / at(1)],
    level: () => energy,
    isGroundStateOnly: true,
  });
};

/** The equations of Hermite and Laguerre, and the oscillator in the variable s. */
const weighted: Family = (draw, disguise) => {
  const { G, g } = added([placed(ramp(draw), 1, draw.between(0.5, 1), 0), steps(draw, disguise, -2, 2)]);
  const a = draw.between(0, 6);
  const line = [-Infinity, Infinity] as const;
  const model = draw.oneOf<Model>(
    {
      coefficients: (t) => ({ p: formula`1/${g(t)}`, w: g(t), q: formula`${g(t)}*${G(t)}^2` }),
      domain: line,
      level: (n) => 2 * n + 1,
    },
    {
      coefficients: (t) => ({ p: formula`exp(-${G(t)}^2)/${g(t)}`, w: formula`exp(-${G(t)}^2)*${g(t)}` }),
      domain: line,
      level: (n) => 2 * n,
    },
    {
      coefficients: (t) => ({ p: formula`${t}^${a + 1}*exp(-${t})`, w: formula`${t}^${a}*exp(-${t})` }),
      domain: [0, Infinity],
      level: (n) => n,
    },
  );
  return posed(draw, disguise, model);
};

export const STURM_LIOUVILLE: Record<string, Family> = {
  "sturm-liouville/smooth": finiteString(smooth),
  "sturm-liouville/weak-ends": finiteString(roughEnds),
  "sturm-liouville/cusps": finiteString(roughInside),
  "sturm-liouville/rough-q": roughPotential,
  "sturm-liouville/massless": partlyMassless,
  "sturm-liouville/infinite": infiniteString,
  "sturm-liouville/weights": weighted,
};
