// Seeded test matrices, and arithmetic by the definitions, which shares no code with the library.
import { SparseBuilder } from "@eigenwave/core";
import { seeded } from "../../../tooling/testing/seeded";

export function generator(seed) {
  const unit = seeded(seed);
  return () => 2 * unit() - 1;
}

/** `entry` returns a number or [re, im]. */
export function build(rows, columns, entry) {
  const [re, im] = [new Float64Array(rows * columns), new Float64Array(rows * columns)];
  for (let at = 0; at < re.length; at++) {
    const value = entry(Math.floor(at / columns), at % columns);
    if (typeof value === "number") re[at] = value;
    else [re[at], im[at]] = value;
  }
  return im.some((part) => part !== 0) ? { rows, columns, re, im } : { rows, columns, re };
}

export const at = (a, i, j) => [a.re[i * a.columns + j], a.im?.[i * a.columns + j] ?? 0];
export const identity = (n) => build(n, n, (i, j) => +(i === j));
export const diagonal = (values) => build(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const dagger = (a) => build(a.columns, a.rows, (i, j) => [at(a, j, i)[0], -at(a, j, i)[1]]);
export const scaled = (a, factor) => build(a.rows, a.columns, (i, j) => at(a, i, j).map((part) => part * factor));
export const plus = (a, b, factor = 1) =>
  build(a.rows, a.columns, (i, j) => at(a, i, j).map((part, k) => part + factor * at(b, i, j)[k]));
export const range = (count, entry = (i) => i) => Array.from({ length: count }, (_, i) => entry(i));

export function random(rows, columns, seed, complex = false) {
  const next = generator(seed);
  return build(rows, columns, () => (complex ? [next(), next()] : next()));
}

export function hermitian(n, seed, complex = false) {
  const a = random(n, n, seed, complex);
  return plus(a, dagger(a));
}

export const definite = (n, seed, complex = false) => plus(hermitian(n, seed, complex), identity(n), 5 * Math.sqrt(n));

export function times(a, b) {
  const [aIm, bIm] = [a, b].map(({ re, im }) => im ?? new Float64Array(re.length));
  return build(a.rows, b.columns, (i, j) => {
    let re = 0;
    let im = 0;
    for (let p = i * a.columns, q = j; q < b.re.length; p++, q += b.columns) {
      re += a.re[p] * b.re[q] - aIm[p] * bIm[q];
      im += a.re[p] * bIm[q] + aIm[p] * b.re[q];
    }
    return [re, im];
  });
}

/** The Frobenius norm, safe at any scale. */
export function size({ re, im }) {
  const parts = [...re, ...(im ?? [])];
  const largest = parts.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  return largest === 0 ? 0 : largest * Math.sqrt(parts.reduce((sum, part) => sum + (part / largest) ** 2, 0));
}

export const distance = (a, b) => size(plus(a, b, -1));
export const backwardError = (a, x, b) => distance(times(a, x), b) / (size(a) * size(x) + size(b));

/** H·A·H for a seeded reflection H, which keeps the eigenvalues and fills the matrix. */
export function rotated(a, seed, complex = false) {
  const v = random(a.rows, 1, seed, complex);
  const h = plus(identity(a.rows), times(v, dagger(v)), -2 / size(v) ** 2);
  return times(h, times(a, h));
}

export const graded = (a, ratio) => build(a.rows, a.columns, (i, j) => at(a, i, j).map((x) => x * ratio ** (i + j)));

/** A sparse band with these diagonals, each a number, [re, im] or a function of the row. */
export function chain(n, stencil, periodic = false) {
  const builder = new SparseBuilder(n);
  for (let i = 0; i < n; i++) {
    for (const [k, entry] of stencil.entries()) {
      const j = i + k - (stencil.length - 1) / 2;
      if (periodic || (j >= 0 && j < n))
        builder.add(i, (j + n) % n, ...[typeof entry === "function" ? entry(i) : entry].flat());
    }
  }
  return builder.build();
}

/** Eigenvalue i of the chain (−1, 2, −1). */
export const chainValue = (n, i) => 4 * Math.sin(((i + 1) * Math.PI) / (2 * n + 2)) ** 2;

/** The Laplacian of a cube of points. A drift makes it unsymmetric, and leaves its eigenvalues as they are. */
export function grid(side, dimensions, drift = 1) {
  const builder = new SparseBuilder(side ** dimensions);
  for (let i = 0; i < side ** dimensions; i++) {
    builder.add(i, i, 2 * dimensions);
    for (let step = 1; step < side ** dimensions; step *= side) {
      if (Math.floor(i / step) % side < side - 1) builder.add(i, i + step, -drift).add(i + step, i, -1 / drift);
    }
  }
  return builder.build();
}

export function gridValues(side, dimensions) {
  if (dimensions === 0) return [0];
  const sums = gridValues(side, dimensions - 1).flatMap((rest) => range(side, (i) => rest + chainValue(side, i)));
  return sums.sort((a, b) => a - b);
}
