import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { forEachEntry, type StateSelection, type StoredMatrix } from "@eigenwave/core";
import { fastest } from "../measure/timing";
import { type Peer, type PeerValue, refusal, resolvedProblem } from "./peer";

const FEATURES = ["sparse", "non-hermitian", "all-states", "energy-window"];
const LARGEST_ORDER = 3000;

function denseParts(matrix: StoredMatrix): { re: number[]; im?: number[] } {
  if (matrix.rows > LARGEST_ORDER) throw refusal(`it is a dense method, and the order is above ${LARGEST_ORDER}`);
  const dense = (part: Float64Array): number[] => {
    const entries = new Array<number>(matrix.rows * matrix.columns).fill(0);
    forEachEntry(matrix, (row, column, place) => {
      entries[row * matrix.columns + column] = part[place];
    });
    return entries;
  };
  return { re: dense(matrix.re), im: matrix.im && dense(matrix.im) };
}

function selected(re: readonly number[], im: readonly number[], states: StateSelection = "all"): PeerValue[] {
  const all = re
    .map((value, place) => ({ value, imag: im[place] }))
    .sort((a, b) => a.value - b.value || a.imag - b.imag);
  if (states === "all") return all;
  if ("from" in states) return all.slice(states.from, states.to + 1);
  return all.filter(({ value }) => value >= states.between[0] && value <= states.between[1]);
}

export function mlMatrixVersion(): string {
  const require = createRequire(import.meta.url);
  // Its `exports` hide its package.json, which lies beside its entry.
  return require(join(dirname(require.resolve("ml-matrix")), "package.json")).version;
}

export const mlMatrixEigen: Peer = {
  id: "ml-matrix/eigen",
  kinds: ["matrix-eigen"],
  description: "ml-matrix's EigenvalueDecomposition, which always finds every eigenvalue and eigenvector.",
  peer: true,
  needsPython: false,
  async time({ problem }, _size, { limits, startClock }) {
    const { matrix, size, hermitian, states } = resolvedProblem(problem, "matrix-eigen", FEATURES);
    const { EigenvalueDecomposition, Matrix } = await import("ml-matrix");
    const a = Matrix.from1DArray(size, size, denseParts(matrix).re);
    startClock();
    const timing = fastest(() => new EigenvalueDecomposition(a, { assumeSymmetric: hermitian }), limits.slice);
    return { ...timing, output: selected(timing.output.realEigenvalues, timing.output.imaginaryEigenvalues, states) };
  },
};

export const scipyEigen: Peer = {
  id: "scipy/eigvals",
  kinds: ["matrix-eigen"],
  description: "scipy.linalg.eigvalsh or eigvals (LAPACK): every eigenvalue, and no eigenvectors.",
  peer: true,
  needsPython: true,
  async time({ problem }, _size, { limits, python }) {
    const features = [...FEATURES, "complex", "mass-matrix"];
    const { matrix, massMatrix, size, hermitian, states } = resolvedProblem(problem, "matrix-eigen", features);
    const task = {
      variables: { size, a: denseParts(matrix), m: massMatrix ? denseParts(massMatrix) : null },
      setup: "a, m = methods.square_matrix(a, size), methods.square_matrix(m, size)",
      run: `scipy.linalg.${hermitian ? "eigvalsh" : "eigvals"}(a, m)`,
      report: "[output.real, output.imag]",
    };
    const timing = await python.time<[re: number[], im: number[]]>(task, limits);
    return { ...timing, output: selected(...timing.output, states) };
  },
};
