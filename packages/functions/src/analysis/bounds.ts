import { splitPoint, WHOLE_LINE } from "../points";
import type { Interval } from "../real-function";
import type { Instance } from "./instance";
import { hull, isBounded, isEmpty } from "./intervals";

/** Splitting squares the distance to 1, so this reaches 1e±77. */
const MAX_SPLITS = 10;

/** `isNoisy` tells where the values in doubles are wrong, and intervals in doubles with them. */
export function formulaBounds(instance: Instance, from: number, to: number, isNoisy: (x: number) => boolean): Interval {
  if (!(from <= to)) return WHOLE_LINE;
  const { body, varies, result } = instance.program;
  // Plain intervals are exact unless x occurs more than once.
  const repeated = body.some(({ a, b }) => a !== b && varies[a] && varies[b]);
  let bounds = repeated ? refinedBounds(instance, from, to, MAX_SPLITS) : instance.enclose(result, from, to);
  if ((from !== 0 && isNoisy(from)) || (to !== 0 && isNoisy(to)))
    bounds = hull(bounds, instance.encloseLoosely(result, from, to));
  return isEmpty(bounds) ? WHOLE_LINE : [bounds[0], bounds[1]];
}

/** Splits a stretch that holds 0 or is endless, until the leading terms there decide. */
function refinedBounds(instance: Instance, from: number, to: number, splits: number): Interval {
  const { result } = instance.program;
  const bounds = instance.tighten(result, from, to, instance.enclose(result, from, to));
  if (isEmpty(bounds) || isBounded(bounds) || splits === 0) return bounds;
  const holdsZero = from <= 0 && to >= 0;
  const endless = !Number.isFinite(to - from);
  const unknown = bounds[0] === -Infinity && bounds[1] === Infinity;
  const worthSplitting = (from < 0 && to > 0) || (holdsZero && endless) || (unknown && (holdsZero || endless));
  const middle = splitPoint(from, to);
  if (!worthSplitting || !(from < middle && middle < to)) return bounds;
  return hull(refinedBounds(instance, from, middle, splits - 1), refinedBounds(instance, middle, to, splits - 1));
}
