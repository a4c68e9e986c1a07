// Levels from the short-time kernel: by diagonalising it, or by squaring it until only the ground level is left.
import { type DenseMatrix, EigenwaveError } from "@eigenwave/core";
import { generalEigen, multiply } from "@eigenwave/core-linalg";
import type { Approximation } from "@eigenwave/math";
import { column, once, orthonormalColumns } from "../common/eigenfunction";

export interface KernelLevels {
  /** Above the kernel's reference energy. */
  readonly energies: readonly Approximation[];
  /** The values at the nodes, normalised with `weights`. */
  waves(): Float64Array[];
}

export type Extraction = (kernel: DenseMatrix, time: number, count: number, weights: Float64Array) => KernelLevels;

const MAX_SQUARINGS = 60;
export const KERNEL_ROUNDING = 24 * Number.EPSILON;

/** Eq. (16). */
export const diagonalise: Extraction = (kernel, time, count, weights) => {
  const size = kernel.rows;
  // Without the 1 on its diagonal, the matrix's levels are far apart for its size.
  const generator = { ...kernel, re: kernel.re.map((entry, k) => (k % (size + 1) === 0 ? 1 : 0) - entry) };
  const select = { from: 0, to: Math.min(count, size) - 1 };
  const { values } = generalEigen(generator, { select });
  const energies = Array.from(values.re, (loss, n) => ({
    value: -Math.log1p(-loss) / time,
    noise: (KERNEL_ROUNDING + Math.abs(values.im[n])) / time,
  }));
  const chosen = energies.map((_, n) => n);
  const waves = once(() =>
    orthonormalColumns(generalEigen(generator, { select, vectors: true }).vectors, chosen, weights),
  );
  return { energies, waves };
};

export function traceOf({ rows, re }: DenseMatrix): number {
  let sum = 0;
  for (let i = 0; i < rows; i++) sum += re[i * rows + i];
  return sum;
}

/** The square of a matrix of trace 1, scaled to trace 1 again, and the trace that it had. Eq. (22). */
export function squared(matrix: DenseMatrix): [DenseMatrix, number] {
  return withUnitTrace(multiply(matrix, matrix));
}

export function withUnitTrace(matrix: DenseMatrix): [DenseMatrix, number] {
  const trace = traceOf(matrix);
  if (!(trace > 0 && trace < Infinity)) throw new EigenwaveError("failed", "the propagator's trace is not positive");
  // Products of the far tails would be denormal, which is slow.
  return [{ ...matrix, re: matrix.re.map((entry) => (Math.abs(entry) < 1e-100 * trace ? 0 : entry / trace)) }, trace];
}

/** Feynman and Kac, eq. (6), as ln(Z(T)/Z(2T))/T, which converges exponentially in T. */
export const square: Extraction = (kernel, time, _count, weights) => {
  let [matrix, trace] = withUnitTrace(kernel);
  let span = time;
  let rate = Math.log(trace) / span;
  let energy = Number.NaN;
  let change = Infinity;
  for (let round = 0; round < MAX_SQUARINGS && change > KERNEL_ROUNDING / time; round++, span *= 2) {
    [matrix, trace] = squared(matrix);
    energy = -rate - Math.log(trace) / span;
    rate += Math.log(trace) / (2 * span);
    change = Math.abs(Math.log(trace)) / span;
  }
  const diagonal = Array.from({ length: matrix.rows }, (_, i) => matrix.re[i * matrix.rows + i]);
  const ground = { rows: matrix.rows, columns: 1, re: column(matrix, diagonal.indexOf(Math.max(...diagonal))) };
  return {
    energies: [{ value: energy, noise: KERNEL_ROUNDING / time + change }],
    waves: () => orthonormalColumns(ground, [0], weights),
  };
};

/** From time steps in the ratio 1 : 2 : 4. The error is even in the step; what is left of it is the bias. */
export function toZeroStep([short, middle, long]: readonly Approximation[]): Approximation {
  const value = short.value + (short.value - middle.value) / 3;
  const coarser = middle.value + (middle.value - long.value) / 3;
  return { value, noise: 1.5 * short.noise, bias: 2 * Math.abs(value - coarser) };
}
