// An attraction at or near −1/(4r²), as for l = −1/2. A node at a small r would cost as little as 1/ln r in the energy,
// so the region starts from the slope of the principal solution instead.
import { symmetricEigen } from "@eigenwave/core-linalg";
import type { System } from "./system";

export interface CriticalEnd {
  /** From the end. */
  readonly distance: number;
  /** u′/u there. */
  readonly stiffness: number;
  /** What this condition may cost in energy. */
  readonly error: number;
}

/** Waves go as r^(1/2 + order). From this order up a node will do. */
const TAME_ORDER = 0.4;
const MAX_DECADES = 24;

/** Undefined unless the end at 0 has such an attraction. `inwards` is 1 or −1. */
export function criticalEnd({ potential, kinetic, width, channels }: System, inwards: number): CriticalEnd | undefined {
  const strengthsAt = (r: number): number[] => potential(inwards * r).map((value) => (value * r * r) / kinetic);
  const limit = strengthsAt(1e-34 * width);
  const size = Math.max(...limit.map(Math.abs));
  if (!(size < 1e4)) return undefined;
  const { values } = symmetricEigen({ rows: channels, columns: channels, re: Float64Array.from(limit) });
  const orders = Array.from(values, (value) => (Math.abs(value + 0.25) < 1e-13 * size ? 0 : Math.sqrt(value + 0.25)));
  if (!(orders[0] < TAME_ORDER)) return undefined;
  const errorAt = (fraction: number): number => {
    const drift = Math.max(...strengthsAt(fraction * width).map((value, k) => Math.abs(value - limit[k])));
    // All channels get the slope of the most singular one.
    const others = orders.reduce((sum, order) => sum + (order - orders[0]) * fraction ** (2 * order), 0);
    return (Math.max(drift - 1e-15 * size, 0) + fraction * fraction) * fraction ** (2 * orders[0]) + others;
  };
  let decades = 4;
  while (decades < MAX_DECADES && errorAt(10 ** -decades) > 1e-15) decades++;
  const distance = width * 10 ** -decades;
  return {
    distance,
    stiffness: (0.5 + orders[0]) / distance,
    error: (30 * errorAt(10 ** -decades) * kinetic) / width ** 2,
  };
}
