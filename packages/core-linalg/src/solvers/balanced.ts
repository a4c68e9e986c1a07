import type { DenseMatrix, Vector } from "@eigenwave/core";
import type { Estimate } from "../bounds/estimates";
import { balancingExponents, similar, sumOfModuli } from "../eigen/balance";
import { type Pencil, toUnitSize } from "../eigen/pencil";
import { hypot, indices, submatrix } from "../matrices/dense";

export interface BalancedPencil extends Pencil {
  /** Of the similarity, before they were rounded. */
  readonly exponents: Float64Array;
}

/** A pencil similar to the given one, in a `unit` relative to that one. Its mass matrix need not be Hermitian. */
export function balanced({ matrix, mass }: Pick<Pencil, "matrix" | "mass">): BalancedPencil {
  const exponents = balancingExponents(matrix);
  // What balances A could make M ill conditioned.
  if (mass && !(sumOfModuli(similar(mass, exponents)) < 1.2 * sumOfModuli(mass))) exponents.fill(0);
  const whole = exponents.map(Math.round);
  const [scaled, unit] = toUnitSize(similar(matrix, whole));
  return {
    size: matrix.rows,
    matrix: scaled,
    mass: mass && similar(mass, whole),
    unit,
    rowScales: undefined,
    exponents,
  };
}

export function inUnit(estimates: readonly Estimate[], unit: number): Estimate[] {
  return estimates.map(({ re, im, error, column }) => ({ re: re * unit, im: im * unit, error: error * unit, column }));
}

/** For each estimate, the vector of the nearest value that is still free. */
export function matchingVectors(
  estimates: readonly Estimate[],
  values: Required<Vector>,
  vectors: DenseMatrix,
): DenseMatrix {
  const free = indices(vectors.columns);
  const columns = estimates.map(({ re, im }) => {
    const distances = free.map((j) => hypot(values.re[j] - re, values.im[j] - im));
    return free.splice(distances.indexOf(Math.min(...distances)), 1)[0];
  });
  return submatrix(vectors, undefined, columns);
}
