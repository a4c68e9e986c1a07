// The lowest eigenvalue of a potential matrix, as the one potential from which the survey learns where waves live.
import type { RealFunction, ResolvedCoupledBoundStates } from "@eigenwave/core";
import { createRealFunction, sumFunctions } from "@eigenwave/functions";

const MAX_SWEEPS = 30;
const NOISE_STEP = 2 ** -14;

/** By Jacobi's rotations, which keep a small eigenvalue accurate beside a large one. */
export function lowestEigenvalue(matrix: readonly number[], size: number): number {
  if (size === 1) return matrix[0];
  const a = matrix.slice();
  for (let sweep = 0, isDiagonal = false; sweep < MAX_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [first, second, coupling] = [a[p * size + p], a[q * size + q], a[p * size + q]];
        if (Number.isNaN(coupling)) return coupling;
        if (!(Math.abs(coupling) > 1e-17 * Math.min(Math.abs(first), Math.abs(second)))) continue;
        isDiagonal = false;
        const ratio = (second - first) / (2 * coupling);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
        const cosine = 1 / Math.hypot(1, tangent);
        for (let k = 0; k < size; k++) {
          const [u, v] = [a[k * size + p], a[k * size + q]];
          if (k === p || k === q) continue;
          a[k * size + p] = a[p * size + k] = cosine * (u - tangent * v);
          a[k * size + q] = a[q * size + k] = cosine * (v + tangent * u);
        }
        a[p * size + p] = first - tangent * coupling;
        a[q * size + q] = second + tangent * coupling;
        a[p * size + q] = a[q * size + p] = 0;
      }
    }
  }
  let lowest = Infinity;
  for (let i = 0; i < size; i++) lowest = Math.min(lowest, a[i * size + i]);
  return lowest;
}

export function floorOf({ potential, l, kinetic, domain }: ResolvedCoupledBoundStates): RealFunction {
  const size = l.length;
  const entries = potential.flatMap((row, i) => row.slice(i));
  const centrifugal = (i: number, x: number): number => (l[i] === 0 ? 0 : (kinetic * l[i] * (l[i] + 1)) / (x * x));
  const core = domain[0] === 0 ? noisyCore(entries, kinetic, domain[1]) : -Infinity;
  const { features, opaque } = sumFunctions(entries);

  function floor(x: number): number {
    const matrix = new Array<number>(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = i; j < size; j++) matrix[i * size + j] = matrix[j * size + i] = potential[i][j](Math.max(x, core));
      matrix[i * size + i] += centrifugal(i, x);
    }
    return lowestEigenvalue(matrix, size);
  }
  /** The lowest eigenvalue with the least diagonal and the strongest couplings, all made attractive. */
  function bounds(from: number, to: number): [number, number] {
    const matrix = potential.flatMap((row, i) =>
      row.map((entry, j) => {
        const [low, high] = entry.bounds(Math.max(from, core), Math.max(to, core));
        return i === j ? low + Math.min(centrifugal(i, from), centrifugal(i, to)) : -Math.max(-low, high);
      }),
    );
    const lowest = lowestEigenvalue(matrix, size);
    return [Number.isNaN(lowest) ? -Infinity : lowest, Infinity];
  }
  return createRealFunction(floor, { features, opaque, bounds });
}

/** The radius inside which poles that cancel, as in Reid's tensor force, leave rounding that looks like a collapse. */
function noisyCore(entries: readonly RealFunction[], kinetic: number, end: number): number {
  const isNoisy = (x: number): boolean =>
    entries.some((f) => {
      const [left, middle, right] = [-1, 0, 1].map((side) => f(x * (1 + side * NOISE_STEP)));
      return Math.abs(left - 2 * middle + right) > 1e-3 * (Math.abs(middle) + kinetic / (x * x));
    });
  // A jump or a spike would not fool two probes in a row.
  for (let x = Math.min(end / 4, 1e-3) / Math.PI; x > 1e-45; x /= 2) if (isNoisy(x) && isNoisy(0.7 * x)) return 64 * x;
  return -Infinity;
}
