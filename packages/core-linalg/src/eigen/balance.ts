// Similarities that round nothing and make the eigenvalues of a general matrix less sensitive.
import { forEachEntry, type StoredMatrix } from "@eigenwave/core";
import { placeOf } from "@eigenwave/core/internal";
import { copied, indices, modulus } from "../matrices/dense";
import { forEachInRow } from "../matrices/stored";

const MAX_SWEEPS = 40;

/** Orders rows and columns so that only those from `low` up to `high` are not upper triangular. */
export function isolate(matrix: StoredMatrix): { order: number[]; low: number; high: number } {
  const n = matrix.rows;
  const isLink = (row: number, column: number): boolean =>
    row !== column && modulus(matrix, placeOf(matrix, row, column)) > 0;
  const [inRow, inColumn] = [new Int32Array(n), new Int32Array(n)];
  forEachEntry(matrix, (row, column, place) => {
    if (row === column || modulus(matrix, place) === 0) return;
    inRow[row]++;
    inColumn[column]++;
  });
  const rest = indices(n);
  const front: number[] = [];
  const back: number[] = [];
  const findFree = (): number => rest.findIndex((i) => inRow[i] === 0 || inColumn[i] === 0);
  for (let free = findFree(); free >= 0; free = findFree()) {
    const [i] = rest.splice(free, 1);
    (inColumn[i] === 0 ? front : back).push(i);
    for (const other of rest) {
      if (isLink(other, i)) inRow[other]--;
      if (isLink(i, other)) inColumn[other]--;
    }
  }
  return { order: [...front, ...rest, ...back.reverse()], low: front.length, high: n - back.length };
}

/** D⁻¹·A·D, for D = diag(2^exponents). */
export function similar<M extends StoredMatrix>(matrix: M, exponents: Float64Array): M {
  if (exponents.every((exponent) => exponent === exponents[0])) return matrix;
  const scaled = copied(matrix);
  forEachEntry(matrix, (row, column, place) => {
    if (modulus(matrix, place) === 0) return;
    // In two steps, since the whole factor may overflow where the product does not.
    const difference = exponents[column] - exponents[row];
    const [first, second] = [2 ** (difference >> 1), 2 ** (difference - (difference >> 1))];
    scaled.re[place] = scaled.re[place] * first * second;
    if (scaled.im) scaled.im[place] = scaled.im[place] * first * second;
  });
  return scaled;
}

export function sumOfModuli(matrix: StoredMatrix): number {
  let sum = 0;
  for (let place = 0; place < matrix.re.length; place++) sum += modulus(matrix, place);
  return sum;
}

/**
 * Gives mirrored entries equal moduli along a spanning tree. Row and column sums cannot see that a chain such as
 * (−1 − c, 2, −1 + c) is a symmetric one under exponential scaling.
 */
function symmetrisingExponents(matrix: StoredMatrix): Float64Array {
  const exponents = new Float64Array(matrix.rows).fill(NaN);
  for (let root = 0; root < matrix.rows; root++) {
    if (!Number.isNaN(exponents[root])) continue;
    exponents[root] = 0;
    const queue = [root];
    for (const row of queue) {
      forEachInRow(matrix, row, (column, place) => {
        if (!Number.isNaN(exponents[column])) return;
        const step = (Math.log2(modulus(matrix, placeOf(matrix, column, row))) - Math.log2(modulus(matrix, place))) / 2;
        if (!Number.isFinite(step)) return;
        exponents[column] = exponents[row] + step;
        queue.push(column);
      });
    }
  }
  return exponents;
}

/** Evens out the sums of rows and columns (Osborne 1960). They include the diagonal, which keeps it from going too far. */
function evenOut(matrix: StoredMatrix, exponents: Float64Array): Float64Array {
  const sizes = matrix.re.map((_, place) => modulus(matrix, place));
  let factors = new Float64Array(matrix.rows).fill(1);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const [rowSums, columnSums] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
    forEachEntry(matrix, (row, column, place) => {
      sizes[place] *= factors[column] / factors[row];
      rowSums[row] += sizes[place];
      columnSums[column] += sizes[place];
    });
    // Half steps, since all rows move at once.
    const steps = rowSums
      .map((sum, i) => (Math.log2(sum) - Math.log2(columnSums[i])) / 4)
      .map((step) => (Number.isFinite(step) ? step : 0));
    if (steps.every((step) => Math.abs(step) < 0.3)) break;
    for (const [i, step] of steps.entries()) exponents[i] += step;
    factors = steps.map((step) => 2 ** step);
  }
  return exponents;
}

/** Exponents for `similar`. Only whole ones round nothing. */
export function balancingExponents(matrix: StoredMatrix): Float64Array {
  const exponents = symmetrisingExponents(matrix);
  let sum = 0;
  forEachEntry(matrix, (row, column, place) => {
    const size = modulus(matrix, place);
    if (size > 0 && sum < Infinity) sum += size * Math.exp(Math.LN2 * (exponents[column] - exponents[row]));
  });
  const helps = sum < (1 - 1e-13) * sumOfModuli(matrix);
  return helps ? evenOut(similar(matrix, exponents), exponents) : evenOut(matrix, exponents.fill(0));
}
