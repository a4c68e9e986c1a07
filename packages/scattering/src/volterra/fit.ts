// How well a polynomial follows the potential on one panel.
import { legendreP } from "@eigenwave/math";
import type { LegendreGrid } from "@eigenwave/quadrature";

/** The share of a radius that tells the two sides of a jump apart. */
export const INSET = 4 * Number.EPSILON;

export interface Fit {
  /** Of each part, at the nodes. */
  readonly values: Float64Array[];
  readonly largest: number;
  /** What the polynomials miss, beyond rounding. */
  readonly misfit: number;
}

/** `probes` are further places in the panel, where something may hide between the nodes. */
export function fit(
  grid: LegendreGrid,
  parts: readonly ((x: number) => number)[],
  from: number,
  to: number,
  probes: readonly number[] = [],
): Fit {
  let [largest, misfit] = [0, 0];
  const values = parts.map((part) => {
    const samples = grid.nodes.map((t) => part(from + (to - from) * t));
    const series = grid.coefficients(samples);
    const size = samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    // The radii are rounded too, which on a steep slope is the larger part. The limit keeps a jump from passing for one.
    const rounding = 20 * Number.EPSILON * (size + Math.abs(series[1]) * Math.min(to / (to - from), 1e10));
    // A jump may hide between an end and the nearest node.
    const left = series.reduce((sum, c, n) => sum + (n & 1 ? -c : c), -part(from * (1 + INSET)));
    const right = series.reduce((sum, c) => sum + c, -part(to * (1 - INSET)));
    let hidden = (Math.abs(left) + Math.abs(right)) / 20;
    for (const x of probes) {
      const t = (2 * (x - from)) / (to - from) - 1;
      const gap = series.reduce((sum, c, n) => sum + c * legendreP(n, t), -part(x));
      hidden = Math.max(hidden, Math.abs(gap) - 20 * rounding);
    }
    largest += size;
    misfit += Math.max(0, Math.abs(series[grid.size - 1]) + Math.abs(series[grid.size - 2]) + hidden - rounding);
    return samples;
  });
  return { values, largest, misfit };
}
