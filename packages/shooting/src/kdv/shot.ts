// What one pass over a staircase tells: the scattering parameter a(κ), and how many eigenvalues lie above κ.
import { march, Trajectory } from "./march";
import type { Staircase } from "./signal";

export interface Shot {
  /** The accounting function, eq. (8). */
  readonly above: number;
  /** ln |a(κ)|. */
  readonly residual: number;
  /** −a/a′. */
  readonly newtonStep: number;
}

export function shoot(stairs: Staircase, kappa: number): Shot {
  const width = 1 / stairs.layers;
  const end = march(stairs, kappa * kappa, 2 * kappa, new Trajectory(1, kappa * width, width));
  // a = exp(−κ)·wronskian/(2κ), eq. (7).
  const wronskian = kappa * end.value + end.slope / width;
  const wronskianRate = end.value + kappa * end.valueRate + end.slopeRate / width;
  return {
    above: zerosOnLine(end, wronskian),
    residual: Math.log(Math.abs(wronskian) / (2 * kappa)) + end.logScale - kappa,
    newtonStep: wronskian / (wronskian * (1 + 1 / kappa) - wronskianRate),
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
