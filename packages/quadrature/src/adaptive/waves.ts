// What lies beyond the last shell at an oscillating end. Cutting the integrand off smoothly across a shell removes the
// oscillation from the partial sums, whatever its frequencies, and what remains is extrapolated like any other end.
import { erf } from "@eigenwave/math";
import type { End } from "./end";
import { lastRise, remainderOf, type Term, UNBOUNDED } from "./extrapolation";
import { type Change, changeAhead } from "./lookahead";
import type { Estimate, Pass } from "./pass";
import type { Shell } from "./shells";

/** A window that falls within one shell needs this many panels there. */
const WAVY_PANELS = 8;
const FEWEST_WAVY_SHELLS = 4;
/** erfc of this is below rounding. */
const WINDOW_STEEPNESS = 6;
/** At a steady frequency the turns double from shell to shell towards infinity, and halve towards a finite end. */
const STEADY_GROWTH = { infinite: 2.1, finite: 0.9 };
/** Beside a stationary point the frequency halves in some octave, so a fall to this share shows one. */
const SLOWING = 0.7;
/** A wave that does not fade converges only while its frequency goes on rising. */
const RISING_GROWTH = 2.05;
/** Fewer terms than this cannot show that an extrapolation has settled. */
const FEWEST_TERMS = 3;

/** Whether the last shells all hold many oscillations. */
export function isOscillating(shells: readonly Shell[]): boolean {
  return wavyShells(shells).length >= FEWEST_WAVY_SHELLS;
}

export class OscillatingEnd {
  private readonly pass: Pass;
  private readonly end: End;
  /** The last look ahead, which holds until the shells have passed the change that it found. */
  private ahead: { change: Change | undefined } | undefined;

  constructor(pass: Pass, end: End) {
    this.pass = pass;
    this.end = end;
  }

  /** Whether the integrand is known to have a feature beyond a distance. */
  hasFeatureBeyond(distance: number): boolean {
    return this.end.landmarksBeyond(distance).length > 0 || this.changeBeyond(distance) !== undefined;
  }

  /** The integral beyond the shells, which reach to `distance`. A change that lies ahead is part of the error. */
  remainder(shells: readonly Shell[], distance: number, allowed: number): Estimate {
    const { pass, end } = this;
    const wavy = wavyShells(shells);
    if (wavy.length < FEWEST_WAVY_SHELLS) return UNBOUNDED;
    const [before, last] = wavy.slice(-2);
    const growth = (turnsOf(last) + 1) / (turnsOf(before) + 1);
    // At a steady frequency only a fading amplitude converges, and a finite end cuts the wave off at some phase.
    if (end.infinite ? growth < STEADY_GROWTH.infinite && !end.fades() : growth < STEADY_GROWTH.finite)
      return UNBOUNDED;
    // A ripple on a slope has no turns by which to tell.
    if (!end.infinite && turnsOf(before) < WAVY_PANELS) return UNBOUNDED;
    // The window would also sum sin x, whose lobes do not shrink.
    if (!(last.magnitude / before.magnitude < 0.98 * Math.max(1, growth))) return UNBOUNDED;

    // The window would hide a feature in the last shell, and one in an earlier shell is no part of the trend.
    const plain = wavy.slice(wavy.findLastIndex(({ outer, inner }) => pass.landmarksBetween(outer, inner).length) + 1);
    if (plain.length < 2) return UNBOUNDED;
    const cut = plain.map(cutOffPart);
    const terms = plain.slice(1).map((shell, j) => ({
      value: cut[j] + shell.value - cut[j + 1],
      error: 0,
      noise: plain[j].error + shell.error,
    }));
    const rest = remainderOfTerms(terms);
    if (rest.error === Infinity) return UNBOUNDED;

    if (!this.ahead || (this.ahead.change && !this.changeBeyond(distance))) {
      const steady = SLOWING * Math.min(growth, end.infinite ? 2 : 1);
      const leastGrowth = end.infinite && !end.fades() ? RISING_GROWTH : steady;
      const trend = { leastGrowth, slowPart: Math.abs(terms[terms.length - 1].value) };
      this.ahead = { change: changeAhead(pass, end, distance, trend, allowed) };
    }
    const unseen = this.changeBeyond(distance)?.magnitude ?? 0;
    return { value: rest.value - cut[cut.length - 1], error: rest.error + unseen };
  }

  private changeBeyond(distance: number): Change | undefined {
    const change = this.ahead?.change;
    return change && this.end.isBeyond(this.end.point(change.distance), distance) ? change : undefined;
  }
}

function wavyShells(shells: readonly Shell[]): readonly Shell[] {
  const isWavy = ({ averaged, panels, outer, inner }: Shell): boolean =>
    averaged !== undefined ||
    (panels.length >= WAVY_PANELS && panels.every(({ from, to }) => 3.9 * (to - from) <= Math.abs(outer - inner)));
  return shells.slice(shells.findLastIndex((shell) => !isWavy(shell)) + 1);
}

function turnsOf({ averaged, panels }: Shell): number {
  return averaged?.turns ?? panels.reduce((sum, panel) => sum + panel.turns, 0);
}

/** Only the terms since they last grew are extrapolated: those before belong to another trend. */
function remainderOfTerms(terms: readonly Term[]): Estimate {
  const latest = terms[terms.length - 1];
  if (Math.abs(latest.value) <= latest.noise) return { value: 0, error: Math.abs(latest.value) };
  const falling = terms.slice(lastRise(terms));
  if (falling.length < FEWEST_TERMS) return UNBOUNDED;
  const ratio = Math.abs(latest.value / terms[terms.length - 2].value);
  return ratio < 1 - 1e-5 ? remainderOf(falling, ratio) : UNBOUNDED;
}

/** What a window that falls from 1 to 0 across the shell takes away from it. */
function cutOffPart({ averaged, panels, outer, inner }: Shell): number {
  // A Gaussian filter widens the window, which is narrowed to make up for it.
  const blur = (2 * Math.SQRT2 * WINDOW_STEEPNESS * (averaged?.deviation ?? 0)) / (inner - outer);
  const steepness = WINDOW_STEEPNESS / Math.sqrt(1 - blur ** 2);
  const rising = (x: number): number => (1 + erf(steepness * ((2 * (x - outer)) / (inner - outer) - 1))) / 2;
  return averaged?.weightedBy(rising) ?? panels.reduce((sum, panel) => sum + panel.weightedBy(rising), 0);
}
