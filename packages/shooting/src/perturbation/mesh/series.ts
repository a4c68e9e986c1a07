// The perturbation series of Ixaru (1984) for y″ = (Z + V(δ))·y, about the centre of a cell δ ∈ [−1, 1]:
//   u = η₋₁ + Σ C_m(δ)·δ^(2m+1)·η_m(Zδ²) with C₀ = ½∫V,    v = Σ C_m(δ)·δ^(2m+1)·η_m(Zδ²) with C₀ = 1,
//   2δ·C_m′ + 2m·C_m = V·C_{m−1} − C″_{m−1}.
// The polynomials C_m do not depend on Z. They are summed by order, the total power of δ, until nothing changes.
import { ETA_AT_ZERO, MAX_ROWS } from "./eta";

const MAX_ORDER = 2 * MAX_ROWS - 4;
const STRIDE = 2 * (MAX_ORDER + 2);

/** A row holds the factors of one η in u, u′, v and v′ at δ = 1, each split into the parts even and odd in V(δ) → V(−δ). */
export const ROW = 8;

export interface Series {
  /** Row r multiplies η_{r−1}; u′ also has the term Z·η₀. */
  readonly rows: number[];
  readonly order: number;
  /** Below this |Z| the upward recurrence for η would spoil these rows. */
  readonly seriesLimit: number;
  /** The size of what was left out, as a change of V. */
  readonly remainder: number;
}

// The coefficients of δ^i in C_m, for u at m·STRIDE + 2i and for v just after.
const TERMS = new Float64Array(MAX_ROWS * STRIDE);
const SUMS = new Float64Array(MAX_ROWS * ROW);
const ORDER_SIZES = new Float64Array(MAX_ORDER + 1);
const SHAPE = new Float64Array(MAX_ORDER + 1);
const SHAPE_TAILS = new Float64Array(MAX_ORDER + 2);

/** `shape` holds the coefficients of V in powers of δ. */
export function expand(shape: readonly number[], tolerance: number): Series {
  const degree = loadShape(shape);
  SUMS.fill(0);
  SUMS[0] = 1;
  let order = 0;
  let remainder = Infinity;
  while (order < MAX_ORDER && !(remainder <= tolerance)) {
    order++;
    ORDER_SIZES[order] = addOrder(order, degree);
    remainder = order < 2 ? Infinity : ORDER_SIZES[order] + ORDER_SIZES[order - 1];
    if (remainder <= tolerance) remainder += pending(order, degree);
  }
  let count = (order + 3) >> 1;
  for (; count > 2 && rowSize(count - 1) * ETA_AT_ZERO[count - 1] <= tolerance / 4; count--) {
    remainder += rowSize(count - 1) * ETA_AT_ZERO[count - 1];
  }
  const rows = new Array<number>(count * ROW);
  for (let j = 0; j < count * ROW; j++) rows[j] = SUMS[j];
  return { rows, order, seriesLimit: seriesLimit(count), remainder };
}

/** The polynomials C_m themselves, of u and of v, for evaluating a solution inside the cell. */
export function polynomials(shape: readonly number[], order: number): { u: number[]; v: number[] }[] {
  const degree = loadShape(shape);
  for (let n = 1; n <= order; n++) addOrder(n, degree);
  return Array.from({ length: (order + 1) >> 1 }, (_, m) => {
    const of = (which: number): number[] =>
      Array.from({ length: order - 2 * m }, (_, i) => TERMS[m * STRIDE + 2 * i + which]);
    return { u: of(0), v: of(1) };
  });
}

function loadShape(shape: readonly number[]): number {
  const degree = shape.length - 1;
  SHAPE_TAILS[degree + 1] = 0;
  for (let k = degree; k >= 0; k--) {
    SHAPE[k] = shape[k];
    SHAPE_TAILS[k] = SHAPE_TAILS[k + 1] + Math.abs(shape[k]);
  }
  return degree;
}

/** Adds the terms δ^order·η_m to TERMS and SUMS, and returns a bound on them and their derivatives. */
function addOrder(order: number, degree: number): number {
  const partOfU = order & 1;
  const partOfV = 5 - partOfU;
  let size = 0;
  for (let m = 0, i = order - 1; i >= 0; m++, i -= 2) {
    let u: number;
    let v: number;
    if (m === 0) {
      u = i >= 1 && i <= degree + 1 ? SHAPE[i - 1] / (2 * i) : 0;
      v = i === 0 ? 1 : 0;
    } else {
      const below = (m - 1) * STRIDE + 2 * i;
      const curvature = (i + 2) * (i + 1);
      u = 0;
      v = 0;
      for (let k = Math.min(i, degree); k >= 0; k--) {
        u += SHAPE[k] * TERMS[below - 2 * k];
        v += SHAPE[k] * TERMS[below - 2 * k + 1];
      }
      const factor = 0.5 / (m + i);
      u = (u - curvature * TERMS[below + 4]) * factor;
      v = (v - curvature * TERMS[below + 5]) * factor;
    }
    TERMS[m * STRIDE + 2 * i] = u;
    TERMS[m * STRIDE + 2 * i + 1] = v;
    const row = (m + 1) * ROW;
    SUMS[row + partOfU] += u;
    SUMS[row + partOfU + 2] += i * u;
    SUMS[row - ROW + partOfU + 2] += u;
    SUMS[row + partOfV] += v;
    SUMS[row + partOfV + 2] += i * v;
    SUMS[row - ROW + partOfV + 2] += v;
    size += (Math.abs(u) + Math.abs(v)) * ETA_AT_ZERO[m + 1];
  }
  return size * order;
}

/** What the high powers of V have yet to make of the earlier orders; a gap in V can hide it for several orders. */
function pending(order: number, degree: number): number {
  let sum = 0;
  for (let k = 0; k <= degree && k < order - 1; k++) sum += ORDER_SIZES[order - 1 - k] * SHAPE_TAILS[k];
  return (sum + (order - 1 <= degree ? SHAPE_TAILS[order - 1] : 0)) / order;
}

function rowSize(row: number): number {
  let size = 0;
  for (let j = row * ROW; j < (row + 1) * ROW; j++) size += Math.abs(SUMS[j]);
  return size;
}

/** The upward recurrence leaves η_m with an error of ε·(2m − 1)!!/k^(2m+1), where k² = |Z|. */
function seriesLimit(count: number): number {
  let limit = 1;
  for (let row = 2; row < count; row++) {
    const growth = rowSize(row) / ETA_AT_ZERO[row - 1];
    if (growth > 0.5) limit = Math.max(limit, Math.exp(Math.log(2 * growth) / (row - 0.5)));
  }
  return Math.min(limit, 64);
}
