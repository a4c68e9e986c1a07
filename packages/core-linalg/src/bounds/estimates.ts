import type { DenseMatrix } from "@eigenwave/core";
import type { Pencil } from "../eigen/pencil";
import { indices } from "../matrices/dense";
import { type Image, imageOf, sharpen } from "./images";

/** An eigenvalue of a pencil, within `error`. */
export interface Estimate {
  readonly re: number;
  readonly im: number;
  readonly error: number;
  /** The vector that it came from. */
  readonly column: number;
}

/** The error that will do for an eigenvalue with this scale. */
export type Allowance = (scale: number) => number;

/** So few multiplications that extra precision is not worth sparing. */
const CHEAP = 2e5;

/**
 * For each, the larger of its modulus and the distance to the nearest other one, or to `below` and `above`.
 * Those that `isCopy` takes for the same eigenvalue do not count.
 */
export function scalesOf(
  estimates: readonly Estimate[],
  below = -Infinity,
  above = Infinity,
  isCopy: (a: Estimate, b: Estimate) => boolean = () => false,
): number[] {
  return estimates.map((estimate, i) => {
    const { re, im } = estimate;
    const size = Math.hypot(re, im);
    let gap = Math.min(re - below, above - re);
    for (let j = 0; j < estimates.length && gap > size; j++) {
      if (j !== i && Math.abs(estimates[j].re - re) < gap && !isCopy(estimate, estimates[j]))
        gap = Math.min(gap, Math.hypot(estimates[j].re - re, estimates[j].im - im));
    }
    return gap === Infinity ? size : Math.max(size, gap);
  });
}

/** True if their errors overlap, as for the copies of a repeated eigenvalue. */
export function isSame(a: Estimate, b: Estimate): boolean {
  return Math.hypot(a.re - b.re, a.im - b.im) <= a.error + b.error;
}

/** Applies `estimate` to A·X and M·X, and again with more precise products for the values that were not good enough. */
export function sharpenedAsNeeded(
  { matrix, mass }: Pencil,
  x: DenseMatrix,
  allowance: Allowance,
  estimate: (ax: Image, mx: Image) => Estimate[],
): Estimate[] {
  const [ax, mx] = [imageOf(matrix, x), imageOf(mass, x)];
  let columns = indices(x.columns);
  if (matrix.re.length * x.columns > CHEAP) {
    const estimates = estimate(ax, mx);
    // Values that overlap may come apart when sharpened, so none is taken for a copy yet.
    const scales = scalesOf(estimates);
    columns = estimates.filter(({ error }, i) => !(error <= allowance(scales[i]))).map(({ column }) => column);
    if (columns.length === 0) return estimates;
  }
  sharpen(ax, matrix, x, columns);
  sharpen(mx, mass, x, columns);
  return estimate(ax, mx);
}
