import type { Eigenfunction, Interval } from "@eigenwave/core";

/** One channel of one level, at a point of its support. */
export type Wave = (x: number) => readonly [value: number, derivative: number];

/** A lobe lower than this, beside the highest, could be the error of the grid. */
const LEAST_LOBE = 1e-4;

/** The factor, 1 or −1, that makes the first lobe of these values positive. */
export function firstLobeSign(values: ArrayLike<number>): number {
  const list = Array.from(values);
  const highest = list.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return (list.find((value) => Math.abs(value) > LEAST_LOBE * highest) ?? 1) < 0 ? -1 : 1;
}

export function eigenfunctionOf(index: number, support: Interval, wave: Wave): Eigenfunction {
  const at: Wave = (x) => (x < support[0] || x > support[1] ? [0, 0] : wave(x));
  return {
    index,
    support,
    value: (x) => at(x)[0],
    derivative: (x) => at(x)[1],
    sample(points) {
      const pairs = Array.from(points, at);
      return { values: Float64Array.from(pairs, (p) => p[0]), derivatives: Float64Array.from(pairs, (p) => p[1]) };
    },
  };
}
