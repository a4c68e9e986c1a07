// A grammar of rising functions G with known derivatives g > 0. It shares no code with the formulas that it tests.
import { erf } from "@eigenwave/math";
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";
import { formula, plus, sum, times, total } from "./text";

export interface Rise {
  /** G and g, as formulas in any text for the variable. */
  readonly G: (t: string) => string;
  readonly g: (t: string) => string;
  /** G as a number. */
  readonly at: (t: number) => number;
}

export const IDENTITY: Rise = { G: (t) => t, g: () => "1", at: (t) => t };

export const added = (parts: readonly Rise[]): Rise => ({
  G: (t) => sum(parts.map(({ G }) => G(t))),
  g: (t) => sum(parts.map(({ g }) => g(t))),
  at: (t) => total(parts.map(({ at }) => at(t))),
});

export const composed = (outer: Rise, inner: Rise): Rise => ({
  G: (t) => outer.G(inner.G(t)),
  g: (t) => formula`${outer.g(inner.G(t))}*${inner.g(t)}`,
  at: (t) => outer.at(inner.at(t)),
});

/** height·G(rate·(t − centre)). */
export function placed({ G, g, at }: Rise, height: number, rate: number, centre: number): Rise {
  const u = (t: string): string => times(rate, plus(t, -centre));
  return {
    G: (t) => times(height, G(u(t))),
    g: (t) => times(height * rate, g(u(t))),
    at: (t) => height * at(rate * (t - centre)),
  };
}

/** A smooth step between finite limits, so that g is a peak. */
export function step(draw: Draw, disguise: Disguise): Rise {
  return draw.oneOf<Rise>(
    { G: (t) => disguise.tanh(t), g: (t) => disguise.sechSquared(t), at: Math.tanh },
    { G: (t) => formula`atan(${t})`, g: (t) => disguise.lorentzian(t), at: Math.atan },
    { G: (t) => formula`erf(${t})`, g: (t) => formula`2/sqrt(pi)*exp(-${t}^2)`, at: erf },
    {
      G: (t) => formula`${t}/sqrt(1 + ${t}^2)`,
      g: (t) => formula`(1 + ${t}^2)^-1.5`,
      at: (t) => Math.sin(Math.atan(t)),
    },
  );
}

/** A smooth function that rises from −∞ to ∞, at least as fast as t/2. */
export function ramp(draw: Draw): Rise {
  const a = draw.between(0.1, 0.5);
  return draw.oneOf<Rise>(
    IDENTITY,
    { G: (t) => formula`${t} + ${a}*${t}^3`, g: (t) => formula`1 + ${3 * a}*${t}^2`, at: (t) => t + a * t ** 3 },
    { G: (t) => formula`${t} + ${a}*sin(${t})`, g: (t) => formula`1 + ${a}*cos(${t})`, at: (t) => t + a * Math.sin(t) },
    { G: (t) => formula`sinh(${t})`, g: (t) => formula`cosh(${t})`, at: Math.sinh },
  );
}

/** g has a cusp, a zero, a jump or an integrable pole at 0. It is positive elsewhere on [−1, 1]. */
export function rough(draw: Draw): Rise {
  const a = draw.oneOf(draw.between(0.2, 0.95), draw.between(1.05, 3));
  const power: Rise = {
    G: (t) => formula`sign(${t})*abs(${t})^${a}`,
    g: (t) => formula`${a}*abs(${t})^${a - 1}`,
    at: (t) => Math.sign(t) * Math.abs(t) ** a,
  };
  const logarithm: Rise = {
    G: (t) => formula`${t}*(2 - log(abs(${t})))`,
    g: (t) => formula`1 - log(abs(${t}))`,
    at: (t) => (t === 0 ? 0 : t * (2 - Math.log(Math.abs(t)))),
  };
  const kink: Rise = {
    G: (t) => formula`${t} + ${a}*max(${t}, 0)`,
    g: (t) => formula`${t} < 0 ? 1 : ${1 + a}`,
    at: (t) => t + a * Math.max(t, 0),
  };
  const { G, g, at } = draw.oneOf(power, power, power, logarithm, kink);
  // A conditional binds more loosely than the sum that it may enter.
  return { G, g: (t) => formula`${g(t)}`, at };
}

/** Steps of any height and width, with their centres in an interval. */
export const steps = (draw: Draw, disguise: Disguise, from: number, to: number): Rise =>
  added(
    draw.several(2, () => placed(step(draw, disguise), draw.between(0.25, 2), draw.scale(2), draw.between(from, to))),
  );

/** Smooth on [0, 1]: sums and compositions, nested up to `depth` deep. */
export function smooth(draw: Draw, disguise: Disguise, depth = 2): Rise {
  const part = (): Rise => smooth(draw, disguise, depth - 1);
  const leaves = [
    () => placed(ramp(draw), draw.between(0.25, 1), draw.between(0.5, 2), draw.between(0, 1)),
    () => added([IDENTITY, steps(draw, disguise, 0, 1)]),
  ];
  const branches = [() => added([part(), part()]), () => composed(added([IDENTITY, step(draw, disguise)]), part())];
  return draw.oneOf(...leaves, ...(depth > 0 ? branches : []))();
}

/** On [0, 1], and rough at each of the places. */
export function roughAt(draw: Draw, disguise: Disguise, places: readonly number[]): Rise {
  const core = added(places.map((place) => placed(rough(draw), draw.between(0.25, 1), 1, place)));
  return draw.oneOf(
    () => core,
    () => added([core, smooth(draw, disguise, 0)]),
    () => composed(added([IDENTITY, step(draw, disguise)]), core),
  )();
}

export const roughEnds = (draw: Draw, disguise: Disguise): Rise =>
  roughAt(draw, disguise, draw.oneOf([0], [1], [0, 1]));

export function roughInside(draw: Draw, disguise: Disguise): Rise {
  const places = draw.several(2, () => draw.between(0.1, 0.9));
  return roughAt(draw, disguise, places);
}
