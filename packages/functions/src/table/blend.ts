// The `auto` curve: on each interval, a mean of the schemes that best predict the points nearby.
import { FunctionError } from "../errors";
import { runTrials, type Trial } from "./cross-validation";
import type { Curve, Scheme } from "./schemes";
import { lastDigitOf, type Points } from "./table";

export interface Share {
  readonly scheme: Scheme;
  readonly curve: Curve;
  readonly weight: number;
}

export interface Blend {
  /** For each interval; its weights sum to 1. */
  readonly shares: readonly (readonly Share[])[];
  /** The curve in the middle of each interval. */
  readonly middles: Float64Array;
  /** How far the truth may lie from those values. */
  readonly margins: Float64Array;
}

/** How much the six points around an interval count in its scores. */
const WINDOW = [1, 2, 3, 3, 2, 1];
/** A scheme that scores this much worse than the best has no share. */
const CUTOFF = 2.5;

export function blendSchemes(points: Points): Blend {
  const trials = runTrials(points);
  if (trials.length === 0)
    throw new FunctionError("the table's numbers are too large to interpolate; change its units");
  const relative = relativeMisses(trials, points.y);
  const count = points.x.length - 1;
  const shares: Share[][] = [];
  const middles = new Float64Array(count);
  const misses = new Float64Array(count);
  const disagreements = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const scores = trials.map((trial, k) => windowed(relative[k], i) * overshootPenalty(points.y, i, trial.middles[i]));
    const weights = weightsFrom(scores);
    const mixed: Share[] = [];
    for (let k = 0; k < trials.length; k++) {
      const weight = weights[k];
      if (weight === 0) continue;
      const trial = trials[k];
      mixed.push({ scheme: trial.scheme, curve: trial.curve, weight });
      middles[i] += weight * trial.middles[i];
      misses[i] += (weight * (trial.misses[i] + trial.misses[i + 1])) / 2;
    }
    shares.push(mixed);
    disagreements[i] = rivalsDistance(trials, scores, i, middles[i]);
  }
  // Misses show noise, which moves all schemes alike. Rivals show a long interval, in which no point can be hidden.
  const digits = points.y.map(lastDigitOf);
  const margins = misses.map((miss, i) => Math.max(miss, disagreements[i], rounding(digits, misses, i)));
  return { shares, middles, margins };
}

/** What rounding can do, as the height of a parabola whose mean is half a digit. Exact round numbers miss by less. */
function rounding(digits: Float64Array, misses: Float64Array, interval: number): number {
  let digit = Infinity;
  let worstMiss = 0;
  for (let j = Math.max(0, interval - 4); j < Math.min(misses.length, interval + 5); j++) {
    digit = Math.min(digit, digits[j], digits[j + 1]);
    worstMiss = Math.max(worstMiss, misses[j]);
  }
  return Math.min(0.75 * digit, 4 * worstMiss);
}

/** Misses over their geometric mean at the same point, so that a point high on a wall does not outvote the rest. */
function relativeMisses(trials: readonly Trial[], y: Float64Array): Float64Array[] {
  const relative = trials.map(() => new Float64Array(y.length));
  for (let i = 1; i < y.length - 1; i++) {
    const floor = Number.EPSILON * (Math.abs(y[i - 1]) + Math.abs(y[i]) + Math.abs(y[i + 1])) + 1e-300;
    let logSum = 0;
    // A hit between two misses is luck, as a straight line has at a point of inflection. It must not set the scale.
    for (const { misses } of trials) {
      logSum += Math.log(Math.max(misses[i], Math.min(misses[i - 1], misses[i + 1])) + floor);
    }
    const typical = Math.exp(logSum / trials.length);
    for (let k = 0; k < trials.length; k++) relative[k][i] = (trials[k].misses[i] + floor) / typical;
  }
  return relative;
}

function windowed(values: Float64Array, interval: number): number {
  let sum = 0;
  for (let j = Math.max(0, 2 - interval); j < WINDOW.length && interval - 2 + j < values.length; j++) {
    sum += WINDOW[j] * values[interval - 2 + j];
  }
  return sum;
}

/** Grows as a curve leaves the range of the four nearest values. Beside a step all schemes miss alike, but some ring. */
function overshootPenalty(y: Float64Array, interval: number, middle: number): number {
  const before = y[Math.max(0, interval - 1)];
  const after = y[Math.min(y.length - 1, interval + 2)];
  const low = Math.min(before, y[interval], y[interval + 1], after);
  const high = Math.max(before, y[interval], y[interval + 1], after);
  const overshoot = Math.max(low - middle, middle - high);
  if (!(overshoot > 0)) return 1;
  // The farthest value does not set the scale, or one point high on a wall would excuse any dip beside it.
  const [, second, third] = [before, y[interval], y[interval + 1], after].sort((a, b) => a - b);
  return 1 + ((2 * overshoot) / (middle < low ? third - low : high - second)) ** 2;
}

/** Falls with the cube of the score, and reaches 0 without a jump, so that rounding cannot tip a choice. */
function weightsFrom(scores: readonly number[]): number[] {
  const best = Math.min(...scores);
  let total = 0;
  const weights = scores.map((score) => {
    const merit = score === best ? 1 : best / score;
    const weight = Math.max(0, merit * merit * merit - 1 / (CUTOFF * CUTOFF * CUTOFF));
    total += weight;
    return weight;
  });
  return weights.map((weight) => weight / total);
}

/** The mean distance from the blend to the schemes that would take over if the best, maybe a lucky one, were barred. */
function rivalsDistance(trials: readonly Trial[], scores: readonly number[], interval: number, middle: number): number {
  const best = Math.min(...scores);
  const rivals = scores.map((score) => (score <= best * (1 + 1e-6) ? Infinity : score));
  if (Math.min(...rivals) === Infinity) return 0;
  const distance = (k: number): number => Math.abs(trials[k].middles[interval] - middle);
  return weightsFrom(rivals).reduce((sum, weight, k) => sum + weight * distance(k), 0);
}
