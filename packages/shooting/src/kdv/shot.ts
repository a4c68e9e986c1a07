// What one pass over a staircase tells: the scattering parameter a(κ), and how many eigenvalues lie above κ.
import { march, Trajectory } from "./march";
import { BLOCK, type Staircase } from "./signal";

export interface Shot {
  /** The accounting function, eq. (8). */
  readonly above: number;
  /** ln |a(κ)|. */
  readonly residual: number;
  /** −a/a′. */
  readonly newtonStep: number;
}

/** Where q < ¾κ², a wave falls faster than κ/2. Over this many times 1/κ, its square falls far below rounding. */
const TAIL = 48;

/** The edges between which the signal matters to a wave. The rest is taken as zero, which moves no root. */
function stretchOf({ layers, peaks }: Staircase, kappa: number): [from: number, to: number] {
  if (peaks === undefined || kappa < TAIL) return [0, layers];
  const isHigh = (peak: number): boolean => peak >= 0.75 * kappa * kappa;
  const tail = Math.ceil((TAIL * layers) / kappa);
  const [first, last] = [peaks.findIndex(isHigh), peaks.findLastIndex(isHigh)];
  return [Math.max(first * BLOCK - tail, 0), Math.min((last + 1) * BLOCK + tail, layers)];
}

export function shoot(stairs: Staircase, kappa: number): Shot {
  const width = 1 / stairs.layers;
  const [from, to] = stretchOf(stairs, kappa);
  const length = (to - from) / stairs.layers;
  const end = march(stairs, kappa * kappa, 2 * kappa, new Trajectory(1, kappa * width, width), from, to);
  // a = exp(−κ·length)·wronskian/(2κ), eq. (7).
  const wronskian = kappa * end.value + end.slope / width;
  const wronskianRate = end.value + kappa * end.valueRate + end.slopeRate / width;
  return {
    above: zerosOnLine(end, wronskian),
    residual: Math.log(Math.abs(wronskian) / (2 * kappa)) + end.logScale - kappa * length,
    newtonStep: wronskian / (wronskian * (length + 1 / kappa) - wronskianRate),
  };
}

/** Adds the zero that the wave may have beyond the signal, eq. (16). */
function zerosOnLine({ value, zeros }: Trajectory, wronskian: number): number {
  return zeros + Number(value < 0 ? wronskian > 0 : wronskian < 0);
}

/** The spectrum as it looks from κ = 0. */
export interface Threshold {
  readonly count: number;
  /** The root nearest to 0, the better the nearer it is. Negative for a level that just fails to be bound. */
  readonly nearest: number;
  /** Raising the signal by δ moves that root by δ/(leak + 2|K|). */
  readonly leak: number;
}

/**
 * A level is at threshold when the signal, with flat ends, has an eigenvalue μ = 0. Near that, K² + leak·K = μ, which
 * holds both for an open well (K ∝ μ) and for one behind barriers (K = √μ).
 */
export function threshold(stairs: Staircase): Threshold {
  const flat = march(stairs, 0, 1, new Trajectory(1, 0));
  const rising = march(stairs, 0, 0, new Trajectory(0, 1));
  const trace = flat.value + rising.slope * Math.exp(rising.logScale - flat.logScale);
  const mu = -flat.slope / flat.slopeRate;
  const leak = Math.abs(trace / (flat.slopeRate * stairs.layers));
  const nearest = (2 * mu) / (leak + Math.sqrt(leak * leak + 4 * Math.abs(mu)));
  return { count: zerosOnLine(flat, flat.slope), nearest: mu === 0 ? 0 : nearest, leak };
}
