// A lattice with the boundary points of eqs. (51) to (56), at which the solution is given.
import type { DenseMatrix } from "@eigenwave/core-linalg";
import { metricOf, operatorOf, weightsOf } from "../bspline/lattice";
import { Splines } from "../bspline/splines";

export interface Axis {
  readonly splines: Splines;
  /** Rising: `rim` boundary points, the collocation points, and `rim` more. */
  readonly nodes: Float64Array;
  readonly rim: number;
  /** The number of collocation points. */
  readonly count: number;
  readonly weights: Float64Array;
  /** From the values at all nodes to the splines' coefficients. */
  readonly metric: DenseMatrix;
  /** From the values at all nodes to the second derivative at the collocation points. */
  readonly curvature: DenseMatrix;
  /** The columns of `curvature` that belong to collocation points. */
  readonly inner: DenseMatrix;
}

export function axisOf(knots: Float64Array, order: number): Axis {
  const splines = new Splines(knots, order);
  const points = splines.midpoints();
  const [count, rim] = [points.length, (order - 1) / 2];
  const towards = (end: number, point: number): number[] =>
    Array.from({ length: rim }, (_, j) => end + ((point - end) * j) / Math.max(rim, 6));
  const nodes = Float64Array.of(
    ...towards(splines.from, points[0]),
    ...points,
    ...towards(splines.to, points[count - 1]).reverse(),
  );
  const metric = metricOf(
    Array.from(nodes, (x) => splines.rowAt(x)),
    nodes.length,
    nodes.length,
  );
  const curvature = operatorOf(splines, points, 2, metric);
  const re = Float64Array.from(
    { length: count * count },
    (_, k) => curvature.re[Math.floor(k / count) * nodes.length + rim + (k % count)],
  );
  const weights = weightsOf(splines, metric, nodes.length);
  return { splines, nodes, rim, count, weights, metric, curvature, inner: { rows: count, columns: count, re } };
}
