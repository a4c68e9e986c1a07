// How a solution starts at each kind of cut, and what that leaves out.
import type { EndCondition } from "@eigenwave/core";
import type { Cut, Side } from "@eigenwave/core/survey";
import { singularStart } from "./singular-start";
import type { Terrain } from "./terrain";

export interface Start {
  /** Where the grid ends. */
  readonly x: number;
  /** y ≥ 0, its flux heading inwards, and ∫ w·y² beyond the grid. */
  at(energy: number): { value: number; flux: number; norm: number };
  /** The error of an eigenvalue, over the square of its eigenfunction at x. */
  doubt(energy: number): number;
  /** y and y′ at a point beyond the grid, over y at its end. */
  beyond(x: number, energy: number): readonly [value: number, derivative: number];
}

export const DIRICHLET: EndCondition = [1, 0];

export function startAt(terrain: Terrain, cut: Cut, side: Side): Start {
  if (cut.kind === "singular") return singularStart(terrain, cut, side);
  if (cut.kind === "tail") return decayingStart(terrain, cut, side);
  return conditionStart(cut.x, cut.kind === "wall" ? DIRICHLET : conditionOf(terrain, side), side);
}

export function conditionOf({ equation }: Terrain, side: Side): EndCondition {
  return equation.conditions?.[side] ?? DIRICHLET;
}

export function conditionStart(x: number, [alpha, beta]: EndCondition, side: Side): Start {
  const state = { value: beta === 0 ? 0 : 1, flux: beta === 0 ? 1 : ((side === 0 ? -1 : 1) * alpha) / beta, norm: 0 };
  return { x, at: () => state, doubt: () => 0, beyond: () => [0, 0] };
}

function decayingStart({ survey, equation }: Terrain, { x, sample }: Cut, side: Side): Start {
  const end = survey.ends[side];
  // Where a formula overflows, the cut comes before the waves have died; but by then the potential is flat.
  const flat = end.kind === "open" && equation.uniform && x === survey.reach[side] ? end : undefined;
  const level = flat?.limit ?? sample.barrier;
  const rateAt = (energy: number): number => Math.sqrt(Math.abs(level - energy)) || Number.MIN_VALUE;
  const impedance = Math.exp(2 * sample.logAmplitude);
  return {
    x,
    at: (energy) => ({ value: 1, flux: impedance * rateAt(energy), norm: impedance / (2 * rateAt(energy)) }),
    doubt(energy) {
      if (flat === undefined) return impedance * rateAt(energy);
      return (Math.abs(sample.barrier - level) + flat.uncertainty) / (2 * rateAt(energy));
    },
    beyond(point, energy) {
      const rate = rateAt(energy) * sample.speed;
      const value = Math.exp(-rate * Math.abs(point - x));
      return [value, (side === 0 ? rate : -rate) * value];
    },
  };
}
