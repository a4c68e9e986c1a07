import { expand, type Series } from "./series";

/** Liouville's amplitude m at an edge of a cell, and (ln m)′ in t. */
export interface WarpEdge {
  readonly amplitude: number;
  readonly rate: number;
}

/** The change of variables in a cell where p or w varies. Series are Chebyshev's. */
export interface Warp {
  readonly left: WarpEdge;
  readonly right: WarpEdge;
  /** δ + 1, in terms of x scaled to [−1, 1]. */
  readonly position: readonly number[];
  /** ln m, in terms of δ. */
  readonly logAmplitude: readonly number[];
  /** The mean of q/w, and a bound on its distance from that. */
  readonly potential: number;
  readonly spread: number;
  /** The relative error of the p and w that these stand for. */
  readonly residual: number;
}

/** An interval on which the potential Q is a polynomial in δ ∈ [−1, 1]. */
export interface CellFit {
  readonly from: number;
  readonly to: number;
  /** Half its length in t. */
  readonly half: number;
  readonly mean: number;
  /** Bounds |Q − mean|. */
  readonly spread: number;
  /** (Q − mean)·half², in powers of δ. */
  readonly shape: readonly number[];
  /** Estimates the error of Q. */
  readonly residual: number;
  readonly warp: Warp | undefined;
}

/** Node counts rest on |Q − mean|·half² staying below this. */
export const MAX_STRENGTH = 3.5;

export class Cell implements CellFit {
  // Declared only: a field that starts as undefined would keep its numbers boxed.
  declare readonly from: number;
  declare readonly to: number;
  declare readonly half: number;
  declare readonly mean: number;
  declare readonly spread: number;
  declare readonly shape: readonly number[];
  declare readonly residual: number;
  declare readonly warp: Warp | undefined;
  declare readonly series: Series;
  /** The least squared wavenumber by which its solutions are scaled. */
  declare readonly stiffness: number;
  /** True if it can hold a level at any energy. */
  binds = false;
  /** How far in t a jump or a regular end at each edge may be misplaced by rounding. */
  slipFrom = 0;
  slipTo = 0;

  /** `allowed` is the error that the series may add to Q; `wellWidth` is the problem's length in t. */
  constructor(fit: CellFit, allowed: number, wellWidth: number) {
    const { half, spread } = fit;
    this.from = fit.from;
    this.to = fit.to;
    this.half = half;
    this.mean = fit.mean;
    this.spread = spread;
    this.shape = fit.shape;
    this.warp = fit.warp;
    this.series = expand(fit.shape, Math.max(allowed, fit.residual / 4, Number.EPSILON * spread) * half * half);
    this.residual = fit.residual + this.series.remainder / (half * half);
    this.stiffness = spread + 0.25 / Math.max(half, wellWidth) ** 2;
  }

  /** A smooth stand-in for √|energy − Q|, which never vanishes. */
  wavenumber(energy: number): number {
    const excess = (energy - this.mean) / this.stiffness;
    return Math.sqrt(this.stiffness * Math.sqrt(1 + excess * excess));
  }

  /** The derivative of ln `wavenumber`. */
  wavenumberRate(energy: number): number {
    const excess = (energy - this.mean) / this.stiffness;
    return excess / (2 * this.stiffness * (1 + excess * excess));
  }

  /** The edge by which a solution that travels in `direction` enters, if the cell is warped. */
  entry(direction: number): WarpEdge | undefined {
    return direction > 0 ? this.warp?.left : this.warp?.right;
  }
}
