// How a solution starts at each kind of end, and what it is like beyond the last cell.
import type { EndCondition } from "@eigenwave/core";
import type { Cell } from "./cell";
import { fluxOf, type Ray } from "./propagation";

export interface MeshEnd {
  /** Sets the ray to the solution at the edge of the mesh, heading inwards. */
  start(energy: number, ray: Ray): void;
  /** y and dy/dx of that same solution at a point beyond the edge. */
  beyond(x: number, energy: number): readonly [value: number, derivative: number];
}

/** `direction` is the way inwards. */
export function conditionEnd([alpha, beta]: EndCondition, direction: number): MeshEnd {
  const size = Math.hypot(alpha, beta);
  const value = Math.abs(beta) / size;
  const flux = beta === 0 ? 1 : (-direction * Math.sign(beta) * alpha) / size;
  return { start: (_, ray) => ray.start(value, flux, 0, 0), beyond: () => [0, 0] };
}

/** A potential that is taken as constant from the edge on. */
export interface Tail {
  readonly level: number;
  /** The error of the level. */
  readonly drift: number;
  /** ∫ |Q − level| dt, where that is known to converge. */
  readonly area: number;
}

/** Starts the solution that decays beyond `cell`; without a `tail`, what is there is unknown but should not matter. */
export function startDecaying(cell: Cell, direction: number, energy: number, ray: Ray, tail?: Tail): void {
  const rate = decayRate(cell, energy, tail);
  const edge = cell.entry(direction);
  const norm = tail === undefined ? 0 : 0.5 / rate;
  const error = tail === undefined ? rate + 0.5 / cell.half : tail.area + tail.drift * norm;
  ray.start(1 / (edge?.amplitude ?? 1), fluxOf(edge, direction, 1, rate), norm, error);
  if (tail !== undefined) ray.rounding += Number.EPSILON * Math.abs(tail.level) * norm;
}

function decayRate(cell: Cell, energy: number, tail: Tail | undefined): number {
  if (tail === undefined) return Math.sqrt(Math.max(cell.mean - energy, 0) + cell.stiffness * 1e-6);
  return Math.sqrt(Math.max(tail.level - energy, 1e-100 * cell.stiffness));
}

export function decayingEnd(cell: Cell, direction: number, tail?: Tail): MeshEnd {
  const edge = direction > 0 ? cell.from : cell.to;
  const speed = (2 * cell.half) / (cell.to - cell.from);
  return {
    start: (energy, ray) => startDecaying(cell, direction, energy, ray, tail),
    beyond(x, energy) {
      if (cell.warp !== undefined) return [0, 0];
      const rate = decayRate(cell, energy, tail) * speed;
      const value = Math.exp(-rate * Math.abs(x - edge));
      return [value, direction * rate * value];
    },
  };
}
