// The integral equation y = ∫ G·(λw − q)·y on Chebyshev panels: Rawitscher and Liss (2011), eqs. (52) to (64).
// G belongs to −(p y′)′ with fixed ends. The end values are two more unknowns, which the conditions determine.
import type { DenseMatrix, Eigenfunction, Interval, ResolvedSturmLiouville } from "@eigenwave/core";
import { denseMatrix, generalEigen, lu, multiply } from "@eigenwave/core-linalg";
import type { Approximation } from "@eigenwave/math";
import {
  chebyshevCoefficients,
  chebyshevIntegralMatrix,
  differentiateChebyshev,
  evaluateChebyshev,
  fejer,
} from "@eigenwave/quadrature";
import { eigenfunctionOf, leadingSign, once, orthonormalColumns } from "../common/eigenfunction";
import type { Spectrum } from "../common/settle";
import { nodesOn } from "./panels";

export interface Piece {
  readonly panel: Interval;
  readonly points: number;
}

interface Grid {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** Row i integrates from the left end to node i. */
  readonly integral: readonly Float64Array[];
}

export function greenSpectrum(
  problem: ResolvedSturmLiouville,
  pieces: readonly Piece[],
  count: number,
): Spectrum<Eigenfunction> {
  const grid = gridOf(pieces);
  const [p, q, w] = [problem.p, problem.q, problem.w].map((f) => grid.nodes.map((x) => f(x)));
  const shift = lowerBound(problem, grid, p, q, w);
  const { green, ends } = operatorsOf(problem, grid, p);
  const size = grid.nodes.length + 2;
  const square = (entry: (k: number, j: number) => number): DenseMatrix => ({
    rows: size,
    columns: size,
    re: green.map((_, k) => entry(k, k % size)),
  });
  const left = square((k, j) => ends[k] + (j < size - 2 ? green[k] * (q[j] - shift * w[j]) : 0));
  const matrix = lu(left).solve(square((k, j) => (j < size - 2 ? green[k] * w[j] : 0)));
  const select = { from: Math.max(0, size - count), to: size - 1 };
  const { values } = generalEigen(matrix, { select });
  const order = Array.from(values.re, (_, j) => values.re.length - 1 - j).filter((j) => values.re[j] > 0);
  const levels = order.map((j): Approximation => {
    const height = 1 / values.re[j];
    const rounding = Number.EPSILON * (8 + 2 * Math.sqrt(size)) * values.re[order[0]];
    return {
      value: shift + height,
      noise: (rounding + Math.abs(values.im[j])) * height * height + Number.EPSILON * Math.abs(shift),
    };
  });
  const modes = once(() => {
    const { vectors } = generalEigen(matrix, { select, vectors: true });
    return orthonormalColumns(
      vectors,
      order,
      grid.weights.map((weight, i) => weight * w[i]),
    );
  });
  return { levels, state: (index) => modeOf(index, problem.domain, pieces, () => modes()[index]) };
}

function gridOf(pieces: readonly Piece[]): Grid {
  const size = pieces.reduce((sum, { points }) => sum + points, 0);
  const [nodes, weights] = [new Float64Array(size), new Float64Array(size)];
  const integral: Float64Array[] = [];
  for (const { panel, points } of pieces) {
    const [start, half] = [integral.length, (panel[1] - panel[0]) / 2];
    for (const local of chebyshevIntegralMatrix(points, "zeros")) {
      const row = weights.slice();
      for (const [j, entry] of local.entries()) row[start + j] = half * entry;
      integral.push(row);
    }
    nodes.set(nodesOn(panel, points), start);
    weights.set(
      fejer(points).weights.map((weight) => half * weight),
      start,
    );
  }
  return { nodes, weights, integral };
}

/** `ends`·z = `green`·f, where z is y at the nodes and then at the two ends, and f = (λw − q)·y. */
function operatorsOf(
  { boundary }: ResolvedSturmLiouville,
  { weights, integral }: Grid,
  p: Float64Array,
): { green: Float64Array; ends: Float64Array } {
  const inner = weights.length;
  const size = inner + 2;
  const compliance = (row: Float64Array): number => row.reduce((sum, weight, j) => sum + weight / p[j], 0);
  const total = compliance(weights);
  // The paper's F/L, which rises from 0 to 1.
  const rising = integral.map((row) => compliance(row) / total);
  const [green, ends] = [new Float64Array(size * size), new Float64Array(size * size)];
  // Eq. (54) integrated by parts, as ∫ (1/p)·∫ f. As it stands, F·f aliases, which adds a false eigenvalue near 5·N.
  const fluxes = integral.map((row, i) => row.map((weight) => weight / p[i]));
  const twice = multiply(denseMatrix([...integral, weights]), denseMatrix(fluxes)).re;
  const whole = twice.subarray(inner * inner);
  for (let i = 0; i < inner; i++) {
    for (let j = 0; j < inner; j++) green[i * size + j] = rising[i] * whole[j] - twice[i * inner + j];
    ends[i * size + i] = 1;
    ends.set([rising[i] - 1, -rising[i]], i * size + inner);
  }
  // Each condition's factors of y(left), y(right), p·y′(left) and p·y′(right).
  const conditions =
    boundary === "periodic"
      ? [
          [1, -1, 0, 0],
          [0, 0, 1, -1],
        ]
      : [
          [boundary.left[0], 0, boundary.left[1], 0],
          [0, boundary.right[0], 0, boundary.right[1]],
        ];
  for (const [k, [left, right, leftFlux, rightFlux]] of conditions.entries()) {
    const start = (inner + k) * size;
    const unit = Math.abs(left) + Math.abs(right) + (Math.abs(leftFlux) + Math.abs(rightFlux)) / total;
    const slope = (leftFlux + rightFlux) / total;
    ends.set([(left - slope) / unit, (right + slope) / unit], start + inner);
    for (let j = 0; j < inner; j++) green[start + j] = (rightFlux * weights[j] - slope * whole[j]) / unit;
  }
  return { green, ends };
}

/** Below every eigenvalue, by the trace inequality where an end attracts. 0 for the paper's string. */
function lowerBound(
  { boundary, domain }: ResolvedSturmLiouville,
  { weights }: Grid,
  p: Float64Array,
  q: Float64Array,
  w: Float64Array,
): number {
  const floor = Math.min(...q.map((value, i) => value / w[i]));
  const mass = weights.reduce((sum, weight, i) => sum + weight * w[i], 0);
  const spacing = 1 / (mass * weights.reduce((sum, weight, i) => sum + weight / p[i], 0));
  if (boundary === "periodic") return floor - 10 * spacing;
  const { left, right } = boundary;
  if (left[1] === 0 && right[1] === 0) return floor;
  const pull = Math.max(0, left[1] && left[0] / left[1], right[1] && -right[0] / right[1]);
  const surface = (pull * pull) / Math.min(...p) + (2 * pull) / (domain[1] - domain[0]);
  return floor - 10 * spacing - (2 * surface) / Math.min(...w);
}

function modeOf(index: number, domain: Interval, pieces: readonly Piece[], values: () => Float64Array): Eigenfunction {
  const series = once(() => {
    const sign = leadingSign(values().subarray(0, -2));
    let start = 0;
    return pieces.map(({ points }) => {
      start += points;
      const value = chebyshevCoefficients(values().subarray(start - points, start), "zeros").map((c) => sign * c);
      return { value, slope: differentiateChebyshev(value) };
    });
  });
  return eigenfunctionOf(
    index,
    () => domain,
    (x) => {
      const piece = pieces.findIndex(({ panel }) => x >= panel[0] && x <= panel[1]);
      if (piece < 0) return [0, 0];
      const [from, to] = pieces[piece].panel;
      const { value, slope } = series()[piece];
      const t = (2 * (x - from)) / (to - from) - 1;
      return [evaluateChebyshev(value, t), (2 * evaluateChebyshev(slope, t)) / (to - from)];
    },
  );
}
