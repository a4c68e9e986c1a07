// What the four classic methods have in common: each crosses a row of cells, with a 2×2 matrix for each.
import type { ConvergenceLaw } from "@eigenwave/math";
import type { Band } from "./band";
import type { Chain } from "./chain";
import type { Start } from "./starts";
import type { Wave } from "./wave";

/** No grid has more cells than this. */
export const MAX_CELLS = 2 ** 20;

export const DOUBLINGS: readonly number[] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384];

/** One discretisation of the equation. */
export interface Grid {
  /** Rising; one more than there are cells. */
  readonly edges: ArrayLike<number>;
  readonly starts: readonly [Start, Start];
  /** Gives the chain the matrix of every cell, in order. */
  fill(energy: number, chain: Chain): void;
  /** y and p·y′ at a point of a cell. */
  inside(wave: Wave, cell: number, x: number): readonly [value: number, flux: number];
  /** An error of the grid that need not show as a change from one size to the next. */
  bias?(wave: Wave): number;
  /** What has to be added to an eigenvalue to remove the leading error, if the method can tell. */
  correction?(wave: Wave): number | undefined;
}

/** A method's grids for the energies of one band. */
export interface Scheme extends ConvergenceLaw {
  /** Undefined if it would have too many cells. */
  gridAt(size: number): Grid | undefined;
  /** Where values are extrapolated: the most that a grid moves any level, over its height above the floor. */
  largestShift?(size: number): number;
  /** The size for the eigenfunctions of levels that were settled at `size`, if that is not fine enough. */
  waveSize?(size: number): number;
}

export interface Method {
  readonly sizes: readonly number[];
  schemeFor(band: Band): Scheme;
}

/** `count` equal cells from `from` to `to`, added to edges that end at `from`. */
export function addEqualCells(edges: number[], from: number, to: number, count: number): void {
  for (let j = 1; j < count; j++) edges.push(from + (j * (to - from)) / count);
  edges.push(to);
}

export function totalOf(counts: readonly number[]): number {
  return counts.reduce((total, count) => total + count, 0);
}
