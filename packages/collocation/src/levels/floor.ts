// The lowest eigenvalue of a potential matrix, as the one potential from which the survey learns where waves live.
import type { RealFunction, ResolvedCoupledBoundStates } from "@eigenwave/core";
import { createRealFunction, sumFunctions } from "@eigenwave/functions";
import { CLEAR, type Horizon, horizonOf, type Reading } from "./horizon";
import { lowestEigenvalue } from "./lowest-eigenvalue";

const NOISE_STEP = 2 ** -14;
/** Enclosures of entries in one solve. After so many, the search for distant wells only samples. */
const MAX_ENCLOSURES = 10_000;

export interface Floor {
  readonly curve: RealFunction;
  /** For each end, where rounding grows towards it. */
  readonly horizons: readonly (Horizon | undefined)[];
  read(x: number): Reading;
}

export function floorOf({ potential, l, kinetic, domain }: ResolvedCoupledBoundStates): Floor {
  const size = l.length;
  const entries = potential.flatMap((row, i) => row.slice(i));
  const centrifugal = (i: number, x: number): number => (l[i] === 0 ? 0 : (kinetic * l[i] * (l[i] + 1)) / (x * x));
  const core = domain[0] === 0 ? noisyCore(entries, kinetic, domain[1]) : -Infinity;
  const { features, opaque } = sumFunctions(entries);

  function symmetric(entry: (i: number, j: number) => number): number[] {
    const matrix = new Array<number>(size * size);
    for (let i = 0; i < size; i++)
      for (let j = i; j < size; j++) matrix[i * size + j] = matrix[j * size + i] = entry(i, j);
    return matrix;
  }
  const matrixAt = (x: number): number[] =>
    symmetric((i, j) => potential[i][j](Math.max(x, core)) + (i === j ? centrifugal(i, x) : 0));
  function read(x: number): Reading {
    const matrix = matrixAt(x);
    const value = lowestEigenvalue(matrix, size);
    // Each channel adds the rounding of its row, by its weight in the eigenvector.
    const nudged = matrix.slice();
    for (const [k, entry] of matrix.entries())
      nudged[Math.floor(k / size) * (size + 1)] -= 256 * Number.EPSILON * Math.abs(entry);
    return { value, noise: Math.abs(value - lowestEigenvalue(nudged, size)) / 64 };
  }
  const horizons = [horizonOf(read, domain[0], domain[1]), horizonOf(read, domain[1], domain[0])];
  function floor(x: number): number {
    const horizon = horizons.find((candidate) => candidate?.isBeyond(x));
    if (horizon === undefined) return lowestEigenvalue(matrixAt(x), size);
    const [{ value, noise }, expected] = [read(x), horizon.continued(x)];
    // A distant well still stands out of the noise.
    return value < expected - CLEAR * noise - 0.1 * Math.abs(expected - horizon.start) ? value : expected;
  }
  let enclosures = 0;
  /** The lowest eigenvalue with the least diagonal and the strongest couplings, all made attractive. */
  function bounds(from: number, to: number): [number, number] {
    enclosures += entries.length;
    if (enclosures > MAX_ENCLOSURES) return [-Infinity, Infinity];
    const matrix = symmetric((i, j) => {
      const [low, high] = potential[i][j].bounds(Math.max(from, core), Math.max(to, core));
      return i === j ? low + Math.min(centrifugal(i, from), centrifugal(i, to)) : -Math.max(-low, high);
    });
    const lowest = lowestEigenvalue(matrix, size);
    return [Number.isNaN(lowest) ? -Infinity : lowest, Infinity];
  }
  return { curve: createRealFunction(floor, { features, opaque, bounds }), horizons, read };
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
