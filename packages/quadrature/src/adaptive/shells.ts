// What lies beyond the last of the shells that approach an end, each half or twice as far from it as the one before.
import { erf } from "@eigenwave/math";
import { type Remainder, remainderOf, slowRemainderOf, type Term, UNBOUNDED } from "./extrapolation";
import type { Estimate } from "./pass";
import type { Span } from "./span";

export interface Shell extends Span {
  /** The edge away from the end, and the one towards it. */
  readonly outer: number;
  readonly inner: number;
  /** The relative change in it if the end moved by a few doubles. */
  readonly blur: number;
}

const FEWEST_SHELLS = 6;
/** A window that falls within one shell needs this many panels there. */
const WAVY_PANELS = 8;
/** erfc of this is below rounding. */
const WINDOW_STEEPNESS = 6;

/** A bound on the rest, if the shells go on shrinking as the last three did. */
export function geometricRemainder(shells: readonly Shell[]): Estimate {
  if (shells.length < 3) return UNBOUNDED;
  const [first, second, last] = shells.slice(-3);
  if (last.magnitude === 0) return { value: 0, error: 0 };
  const ratio = Math.max(last.magnitude / second.magnitude, second.magnitude / first.magnitude);
  if (!(ratio < 1)) return UNBOUNDED;
  const signed = last.value / second.value;
  return {
    value: signed > 0 && signed <= ratio * 1.001 && signed < 1 ? (last.value * signed) / (1 - signed) : 0,
    error: (2 * last.magnitude * ratio) / (1 - ratio),
  };
}

/** The rest, for an integrand that behaves as powers and logarithms of the distance. Unbounded if it diverges. */
export function extrapolatedRemainder(shells: readonly Shell[]): Remainder {
  if (shells.length < FEWEST_SHELLS) return UNBOUNDED;
  const ratioAt = (j: number): number => (shells[j].magnitude / shells[j - 2].magnitude) ** 0.5;
  const sharp = Math.max(
    FEWEST_SHELLS - 1,
    shells.findLastIndex(({ blur }) => blur < 1e-6),
  );
  const ratio = ratioAt(sharp);
  if (!(ratio < 1 - 1e-5 && ratioAt(shells.length - 1) < 1)) return UNBOUNDED;
  const terms = shells.map(({ value, error, blur }) => ({ value, error, noise: error + blur * Math.abs(value) }));

  // Where the terms fall as j^−p, 1/(1 − ratio) grows by 1/p from each to the next.
  const drift = (j: number, back: number): number => (1 / (1 - ratioAt(j)) - 1 / (1 - ratioAt(j - back))) / back;
  const quarter = sharp >> 2;
  const [early, late] = quarter >= 3 ? [drift(sharp - quarter, quarter), drift(sharp, quarter)] : [0, 0];
  if (!(late > 0.02 && Math.abs(late - early) < 0.1 * late)) return remainderOf(terms, ratio);
  return late < 0.97 ? slowRemainderOf(terms) : UNBOUNDED;
}

/** The last shells, as far back as all hold many oscillations. */
export function wavyShells(shells: readonly Shell[]): readonly Shell[] {
  const isWavy = ({ panels, outer, inner }: Shell): boolean =>
    panels.length >= WAVY_PANELS && panels.every(({ from, to }) => 3.9 * (to - from) <= Math.abs(outer - inner));
  return shells.slice(shells.findLastIndex((shell) => !isWavy(shell)) + 1);
}

/** By how much the number of oscillations grew in the last shell: 2 at a steady frequency towards infinity. */
export function turnGrowth(wavy: readonly Shell[]): number {
  const [before, last] = wavy.slice(-2).map(({ panels }) => panels.reduce((sum, panel) => sum + panel.turns, 0));
  return (last + 1) / (before + 1);
}

/**
 * The rest, for an oscillating integrand. Cutting it off smoothly across a shell removes the oscillation from the
 * partial sums, whatever its frequencies, and what remains is extrapolated like any other end.
 */
export function oscillatingRemainder(wavy: readonly Shell[]): Estimate {
  if (wavy.length < 4) return UNBOUNDED;
  const [before, last] = wavy.slice(-2);
  // The window would also sum sin x, whose lobes do not shrink.
  if (!(last.magnitude / before.magnitude < 0.98 * Math.max(1, turnGrowth(wavy)))) return UNBOUNDED;
  const cut = wavy.map(cutOffPart);
  const terms: Term[] = wavy.slice(1).map((shell, j) => ({
    value: cut[j] + shell.value - cut[j + 1],
    error: 0,
    noise: wavy[j].error + shell.error,
  }));
  const [earlier, latest] = terms.slice(-2);
  const settled = Math.abs(latest.value) <= latest.noise;
  const ratio = settled ? 0 : Math.abs(latest.value / earlier.value);
  if (!(ratio < 1 - 1e-5)) return UNBOUNDED;
  const rest = settled ? { value: 0, error: Math.abs(latest.value) } : remainderOf(terms, ratio);
  return { value: rest.value - cut[cut.length - 1], error: rest.error };
}

/** What a window that falls from 1 to 0 across the shell takes away from it. */
function cutOffPart({ panels, outer, inner }: Shell): number {
  const rising = (x: number): number => (1 + erf(WINDOW_STEEPNESS * ((2 * (x - outer)) / (inner - outer) - 1))) / 2;
  return panels.reduce((sum, panel) => sum + panel.weightedBy(rising), 0);
}
