// The iterations as plain functions, without the solvers' proofs.
import { invalid, type RqiStep, SparseBuilder, type StoredMatrix, type Vector } from "@eigenwave/core";
import type { BandedMatrix, MatrixInput, VectorInput } from "@eigenwave/core-linalg";
import {
  asColumn,
  asVector,
  largestPart,
  metricOf,
  originalVectors,
  readCount,
  readHermitian,
  readTolerance,
  readVector,
  taskOf,
  withFixedPhase,
} from "@eigenwave/core-linalg/internal";
import { follow, GAMMAS, MAX_ITERATIONS, NORMS, type Settings } from "./follow";
import { operatorSystem, pencilSystem, type ShiftedOperator, type System } from "./system";

/** A v = λ M v with Hermitian matrices, M positive definite. */
export interface HermitianMatrices {
  readonly matrix: MatrixInput | BandedMatrix;
  readonly massMatrix?: MatrixInput | BandedMatrix;
}

export interface RqiOptions {
  /** Ends at a residual of this times |value|. By default it goes on until only rounding is left. */
  readonly tolerance?: number;
  /** 100 by default. */
  readonly maxIterations?: number;
  /** `"mass"`, the default, is √(rᴴM⁻¹r), which does not change when A and M are scaled together. */
  readonly residualNorm?: Settings["residualNorm"];
  /** Sees each iterate, and ends the iteration by returning `true`. */
  stop?(step: RqiStep, vector: Vector): boolean | undefined;
}

export interface ProjectedRqiOptions extends RqiOptions {
  /** γ is the residual's norm (the default; order 2), or its square (order 3). */
  readonly gamma?: Settings["gamma"];
}

export interface RqiResult {
  readonly value: number;
  /** With vᴴMv = 1, and its largest component real and positive. */
  readonly vector: Vector;
  /** √(rᴴM⁻¹r). An eigenvalue lies this near to `value`, but for rounding. */
  readonly residual: number;
  /** From the start. Below π/4, no other eigenvector is nearer to the start. */
  readonly angle: number;
  /** The residual is small. This does not say that the eigenvector is the one meant. */
  readonly converged: boolean;
  readonly history: readonly RqiStep[];
}

function readBanded(band: BandedMatrix, path: string): StoredMatrix {
  const [size, lower, upper] = (["size", "lower", "upper"] as const).map((key) =>
    readCount(band[key], `${path}.${key}`, 0),
  );
  const { re, im } = readVector(band, path, size * (lower + upper + 1));
  const builder = new SparseBuilder(size);
  for (let row = 0; row < size; row++) {
    for (let column = Math.max(0, row - lower); column <= Math.min(size - 1, row + upper); column++) {
      const place = row * (lower + upper) + lower + column;
      builder.add(row, column, re[place], im?.[place]);
    }
  }
  return builder.build();
}

function readMatrix(input: MatrixInput | BandedMatrix, path: string, size?: number): StoredMatrix {
  const isBanded = typeof input === "object" && input !== null && "lower" in input;
  return readHermitian(isBanded ? readBanded(input, path) : input, path, size);
}

function readStart(input: VectorInput, size: number): Vector {
  const start = readVector(input, "start", size);
  if (largestPart(start) === 0) throw invalid("start", "must not be the zero vector");
  return start;
}

function readChoice<Name extends string>(given: Name | undefined, names: readonly Name[], path: string): Name {
  if (given === undefined || names.includes(given)) return given ?? names[0];
  throw invalid(path, `must be "${names.join('" or "')}", got ${String(given)}`);
}

interface Posed {
  readonly system: System;
  readonly start: Vector;
  /** From the system's coordinates to the user's. */
  restore(vector: Vector): Vector;
}

function pose(problem: HermitianMatrices | ShiftedOperator, given: VectorInput): Posed {
  if (typeof problem !== "object" || problem === null || !("matrix" in problem || "size" in problem)) {
    throw invalid("problem", "expected {matrix, massMatrix} or {size, apply, solveShifted}");
  }
  if (!("matrix" in problem)) {
    return { system: operatorSystem(problem), start: readStart(given, problem.size), restore: (vector) => vector };
  }
  const matrix = readMatrix(problem.matrix, "matrix");
  const size = matrix.rows;
  const massMatrix = problem.massMatrix && readMatrix(problem.massMatrix, "massMatrix", size);
  const fields = { size, matrix, massMatrix, hermitian: true, start: readStart(given, size), states: undefined };
  const { pencil, start } = taskOf({ kind: "matrix-eigen", tolerance: 0, absoluteTolerance: 0, ...fields });
  return {
    system: pencilSystem(pencil, metricOf(pencil.mass)),
    start: asVector(start as Vector),
    restore: (vector) => asVector(originalVectors(pencil, asColumn(vector))),
  };
}

function run({ system, start, restore }: Posed, options: RqiOptions, gamma: Settings["gamma"]): RqiResult {
  const { last, angle, converged, history } = follow(system, start, {
    gamma,
    residualNorm: readChoice(options.residualNorm, NORMS, "residualNorm"),
    maxIterations: readCount(options.maxIterations ?? MAX_ITERATIONS, "maxIterations", 0),
    tolerance: readTolerance(options.tolerance ?? 0),
    stop: options.stop && ((step, vector) => options.stop?.(step, restore(vector))),
  });
  const vector = asVector(withFixedPhase(asColumn(restore(last.vector))));
  return { value: last.value * system.unit, vector, residual: last.residual * system.unit, angle, converged, history };
}

/** The eigenpair that `start` approximates, by projected Rayleigh quotient iteration. */
export function projectedRqi(
  problem: HermitianMatrices | ShiftedOperator,
  start: VectorInput,
  options: ProjectedRqiOptions = {},
): RqiResult {
  return run(pose(problem, start), options, readChoice(options.gamma, GAMMAS, "gamma"));
}

/** The classic iteration: real shifts and cheaper steps, but it may end far from a good start. */
export function classicRqi(
  problem: HermitianMatrices | ShiftedOperator,
  start: VectorInput,
  options: RqiOptions = {},
): RqiResult {
  return run(pose(problem, start), options, undefined);
}
