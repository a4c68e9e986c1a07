// The Schur form of a matrix whose entries have been scaled to about 1, by the QR algorithm.
import { type ComplexNumber, type DenseMatrix, EigenwaveError, type Vector } from "@eigenwave/core";
import { assign, copyOf } from "../blocks/operations";
import { View } from "../blocks/view";
import { checkpoint, scoped } from "../kernels/workspace";
import { reduceToHessenberg } from "./hessenberg";
import { blockOffsets, type Schur, splitBlock } from "./rotations";
import { doubleShiftSweep, singleShiftSweep } from "./sweeps";

const EPS = Number.EPSILON;
/** After so many sweeps for one eigenvalue, an entry need only be small beside the whole matrix. */
const PATIENCE = 60;
const MAX_SWEEPS = 400;

/** Whether entry (k, k − 1) may be dropped, by the test of Ahues and Tisseur (1997), which keeps small eigenvalues. */
function isNegligible(t: View, k: number): boolean {
  const size = (row: number, column: number): number => Math.abs(t.re(row, column)) + Math.abs(t.im(row, column));
  const below = size(k, k - 1);
  if (below < 1e-290) return true;
  const around =
    size(k, k) + size(k - 1, k - 1) || (k > 1 ? size(k - 1, k - 2) : 0) + (k + 1 < t.rows ? size(k + 1, k) : 0);
  if (below > EPS * around) return false;
  const gap = Math.abs(t.re(k, k) - t.re(k - 1, k - 1)) + Math.abs(t.im(k, k) - t.im(k - 1, k - 1));
  return below * size(k - 1, k) <= EPS * Math.max(size(k, k), EPS * around) * Math.max(gap, EPS * around);
}

function chooseShift(t: View, low: number, high: number, sweeps: number): ComplexNumber {
  if (sweeps % 10 !== 0) {
    const [, near] = blockOffsets(t, high - 1);
    return { re: t.re(high, high) + near.re, im: t.im(high, high) + near.im };
  }
  // An arbitrary shift, from either end in turn, breaks a cycle.
  const k = sweeps % 20 === 0 ? low + 2 : high;
  const size = t.abs(k, k - 1) + t.abs(k - 1, k - 2);
  return { re: t.re(k, k) + 0.75 * size, im: t.im(k, k) + 0.66 * size };
}

/** Leaves T triangular, but for the complex pairs of a real matrix, whose places it returns. */
function iterate(schur: Schur): number[] {
  const { t } = schur;
  const sweep = t.isComplex ? singleShiftSweep : doubleShiftSweep;
  const pairs: number[] = [];
  for (let high = t.rows - 1, sweeps = 0; high > 0; ) {
    let low = high;
    while (low > 0 && !isNegligible(t, low) && !(sweeps > PATIENCE && t.abs(low, low - 1) < EPS)) low--;
    if (low > 0) t.set(low, low - 1, 0);
    if (low < high - 1) {
      if (++sweeps > MAX_SWEEPS) throw new EigenwaveError("failed", "the QR algorithm did not converge");
      checkpoint();
      scoped(() => sweep(schur, low, high, chooseShift(t, low, high, sweeps)));
      continue;
    }
    if (low < high && !t.isComplex && blockOffsets(t, low)[0].im !== 0) pairs.push(low);
    else if (low < high) splitBlock(schur, low);
    high = low - 1;
    sweeps = 0;
  }
  return pairs;
}

function withContiguousRows(source: View, isComplex = source.isComplex): View {
  return assign(View.zeros(source.rows, source.rows, isComplex).transpose(), source);
}

/**
 * T is triangular, and is real only if the matrix and all its eigenvalues are. The complex eigenvalues of a real
 * matrix come in adjacent pairs that are exactly conjugate. The result lives in the caller's scope.
 */
export function schurForm(matrix: DenseMatrix, withVectors: true): Schur & { z: View };
export function schurForm(matrix: DenseMatrix, withVectors: boolean): Schur;
export function schurForm(matrix: DenseMatrix, withVectors: boolean): Schur {
  const a = View.of(matrix);
  const z = withVectors ? View.identity(a.rows, a.isComplex) : undefined;
  reduceToHessenberg(a, z);
  const real = { t: withContiguousRows(a), z };
  const pairs = iterate(real);
  if (pairs.length === 0) return real;

  const schur = { t: withContiguousRows(real.t, true), z: z && copyOf(z, true) };
  const { t } = schur;
  for (const k of pairs) {
    const [far] = blockOffsets(t, k);
    const centre = t.re(k + 1, k + 1) + far.re;
    splitBlock(schur, k);
    t.set(k, k, centre, far.im);
    t.set(k + 1, k + 1, centre, -far.im);
  }
  return schur;
}

export function diagonalOf(t: View): Required<Vector> {
  const re = new Float64Array(t.rows).map((_, i) => t.re(i, i));
  return { re, im: re.map((_, i) => t.im(i, i)) };
}
