import type { FunctionFeatures, Interval } from "./real-function";

export const WHOLE_LINE: Interval = Object.freeze([-Infinity, Infinity] as const);

const NO_POINTS: readonly number[] = Object.freeze([]);
export const NO_FEATURES: FunctionFeatures = Object.freeze({
  breakpoints: NO_POINTS,
  landmarks: NO_POINTS,
  complete: true,
});

/** Two routes to the same point differ by about this much, relatively. */
export const SAME_POINT = 4 * Number.EPSILON;

/** The points strictly inside (from, to), rising. Those that only rounding tells from another, or from an end, go. */
export function risingInside(points: readonly number[], from: number, to: number): number[] {
  const inside = points.filter((x) => x > from && to - x > SAME_POINT * Math.abs(x)).sort((a, b) => a - b);
  const distinct: number[] = [];
  let last = from;
  for (const x of inside) {
    if (x - last <= SAME_POINT * Math.abs(x)) continue;
    // Adding 0 turns −0 into 0.
    distinct.push(x + 0);
    last = x;
  }
  return distinct;
}
