// L·D·Lᴴ of a large Hermitian A − σ·M within its envelope. Without pivoting there is no fill outside the envelope,
// and the signs of D count the eigenvalues below σ (Sylvester's law of inertia).
import { EigenwaveError, isSparse, type StoredMatrix, type Vector } from "@eigenwave/core";
import { checkpoint } from "../kernels/workspace";
import { asVector, copied, largestPart, zeros } from "../matrices/dense";
import { dot } from "../matrices/stored";
import { byColumn } from "./banded";
import { denseDefiniteFactors, notDefinite } from "./cholesky";
import { type Factorization, factorization } from "./factorization";
import { inOldOrder, narrowOrdering, type Ordering } from "./ordering";
import { addShifted } from "./shifted";

export interface EnvelopeFactors extends Factorization {
  readonly negative: number;
  /** An estimate of the norm of the change in the matrix for which the factors, and so the count, are exact. */
  readonly perturbation: number;
}

export function isAffordable({ entries, work }: Ordering): boolean {
  return entries <= 1e8 && work <= 3e10;
}

/** Row i of L starts at column firstColumns[i], and its entry j is at offsets[i] + j. D is on the diagonal. */
interface Envelope extends Vector {
  readonly firstColumns: Int32Array;
  readonly offsets: Int32Array;
}

/** Returns the diagonal entry of |L|·|D|·|Lᴴ| in this row, which measures the growth. */
function eliminateRow({ re, im, firstColumns, offsets }: Envelope, i: number): number {
  const row = offsets[i];
  for (let j = firstColumns[i] + 1; j < i; j++) {
    const first = Math.max(firstColumns[i], firstColumns[j]);
    const p = row + first;
    const q = offsets[j] + first;
    re[row + j] -= dot(re, p, re, q, j - first);
    if (!im) continue;
    re[row + j] -= dot(im, p, im, q, j - first);
    im[row + j] -= dot(im, p, re, q, j - first) - dot(re, p, im, q, j - first);
  }
  let growth = 0;
  for (let j = firstColumns[i]; j < i; j++) {
    const pivot = re[offsets[j] + j];
    let term = re[row + j] * (re[row + j] / pivot);
    re[row + j] /= pivot;
    if (im) {
      term += im[row + j] * (im[row + j] / pivot);
      im[row + j] /= pivot;
    }
    re[row + i] -= term;
    growth += Math.abs(term);
  }
  return growth + Math.abs(re[row + i]);
}

function subtractRow(x: Float64Array, factor: number, l: Float64Array, row: number, first: number, end: number): void {
  for (let j = first; j < end; j++) x[j] -= factor * l[row + j];
}

function substitute({ re, im, firstColumns, offsets }: Envelope, x: Vector): Vector {
  const size = offsets.length;
  const parts = x.im ? [x.re, x.im] : [x.re];
  for (let i = 0; i < size; i++) {
    const first = firstColumns[i];
    const at = offsets[i] + first;
    x.re[i] -= dot(re, at, x.re, first, i - first);
    if (x.im) x.im[i] -= dot(re, at, x.im, first, i - first);
    if (!im || !x.im) continue;
    x.re[i] += dot(im, at, x.im, first, i - first);
    x.im[i] -= dot(im, at, x.re, first, i - first);
  }
  for (const part of parts) for (let i = 0; i < size; i++) part[i] /= re[offsets[i] + i];
  for (let i = size - 1; i > 0; i--) {
    subtractRow(x.re, x.re[i], re, offsets[i], firstColumns[i], i);
    if (x.im) subtractRow(x.im, x.im[i], re, offsets[i], firstColumns[i], i);
    if (!im || !x.im) continue;
    subtractRow(x.re, x.im[i], im, offsets[i], firstColumns[i], i);
    subtractRow(x.im, -x.re[i], im, offsets[i], firstColumns[i], i);
  }
  return x;
}

export function envelopeLdl(
  ordering: Ordering,
  matrix: StoredMatrix,
  mass: StoredMatrix | undefined,
  shift: number,
): EnvelopeFactors {
  if (!isAffordable(ordering)) {
    throw new EigenwaveError(
      "failed",
      `the matrix is too large to factorise: its envelope has ${ordering.entries} entries`,
    );
  }
  const { firstColumns, places, entries, bandwidth } = ordering;
  const size = matrix.rows;
  const offsets = new Int32Array(size);
  for (let i = 0, start = 0; i < size; start += i - firstColumns[i] + 1, i++) offsets[i] = start - firstColumns[i];
  const { re, im } = zeros(entries, 1, matrix.im !== undefined || mass?.im !== undefined);
  const envelope = { re, im, firstColumns, offsets };
  const placeOf = (row: number, column: number): number =>
    places[column] > places[row] ? -1 : offsets[places[row]] + places[column];
  addShifted(envelope, placeOf, matrix, mass, { re: shift, im: 0 });

  const scale = largestPart(matrix) + Math.abs(shift) || 1;
  let negative = 0;
  let growth = scale;
  for (let i = 0; i < size; i++) {
    if ((i & 255) === 0) checkpoint();
    growth = Math.max(growth, eliminateRow(envelope, i));
    if (re[offsets[i] + i] === 0) re[offsets[i] + i] = -Number.EPSILON * scale;
    if (!(re[offsets[i] + i] > 0)) negative++;
  }
  // In a tridiagonal matrix growth does no harm: each rounding is a small relative change of one entry (Kahan 1966).
  const perturbation = Number.EPSILON * (bandwidth + 4) * (bandwidth <= 1 ? scale : growth);
  const solveOne = (b: Vector): Vector => substitute(envelope, copied(asVector(b), im !== undefined));
  return {
    ...factorization(
      size,
      false,
      inOldOrder(ordering, (b) => byColumn(b, solveOne)),
    ),
    negative,
    perturbation,
  };
}

/** Factors of a dense or sparse mass matrix, which is refused unless it is positive definite. */
export function definiteFactors(mass: StoredMatrix): Factorization {
  if (!isSparse(mass)) return denseDefiniteFactors(mass, "massMatrix");
  const factors = envelopeLdl(narrowOrdering(mass.rows, [mass], "work"), mass, undefined, 0);
  if (factors.negative > 0) throw notDefinite("massMatrix");
  return factors;
}
