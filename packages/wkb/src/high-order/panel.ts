// The coefficient on one trial step. With x = centre + half·t the equation reads φ_tt + P·φ = 0, where P = half²·Q.
import type { Coefficient } from "../march/coefficient";
import { chebyshevGrid, DEGREE, type Grid, pairSize, SIZE } from "./grid";

/** Far below the scale that the grid resolves, and unevenly spaced lest the roundings repeat. */
const NOISE_PROBES = [0, 1, 2.3, 3.1, 4.7, 5.9, 6.6, 8.2].map((offset) => 1e-7 * offset);
/** A larger misfit, relative to the values, is not put down to their rounding. */
const LOUDEST_NOISE = 1e-5;

export class Panel {
  readonly grid: Grid = chebyshevGrid();
  /** P at the nodes. */
  readonly values = new Float64Array(SIZE);
  from = 0;
  to = 0;
  half = 0;
  lowest = 0;
  highest = 0;
  /** The rounding error of the values. */
  noise = 0;
  private readonly coefficient: Coefficient;

  constructor(coefficient: Coefficient) {
    this.coefficient = coefficient;
  }

  get largest(): number {
    return Math.max(this.highest, -this.lowest);
  }

  /** An end at which the coefficient may jump is sampled just inside. */
  sample(from: number, to: number, breaksBefore: boolean, breaksAfter: boolean): void {
    const { values, coefficient } = this;
    const { nodes } = this.grid;
    const half = (to - from) / 2;
    const square = half * half;
    values[0] = square * (breaksBefore ? coefficient.beside(from, half) : coefficient.at(from, half));
    values[DEGREE] = square * (breaksAfter ? coefficient.beside(to, -half) : coefficient.at(to, -half));
    let lowest = Math.min(values[0], values[DEGREE]);
    let highest = Math.max(values[0], values[DEGREE]);
    for (let j = 1; j < DEGREE; j++) {
      const t = nodes[j];
      values[j] = square * coefficient.at(t < 0 ? from + half * (1 + t) : to - half * (1 - t), half);
      lowest = Math.min(lowest, values[j]);
      highest = Math.max(highest, values[j]);
    }
    this.from = from;
    this.to = to;
    this.half = half;
    this.lowest = lowest;
    this.highest = highest;
    // That of the value, of what cancels in it, and of the node.
    const shift = (Math.abs(from + half) / Math.abs(2 * half)) * (highest - lowest);
    this.noise = (Number.EPSILON / 2) * (this.largest + square * coefficient.offset + shift);
  }

  /** Whether rounding explains this misfit of P. If need be the rounding is measured, as a formula may cancel inside. */
  isNoise(misfit: number): boolean {
    if (misfit <= 2 * this.noise) return true;
    const isFlat = misfit < LOUDEST_NOISE * this.largest && pairSize(this.grid, DEGREE - 4, this.values) < 8 * misfit;
    return isFlat && misfit <= 2 * this.measuredNoise();
  }

  /** The largest distance of close samples from the chord of their neighbours. */
  private measuredNoise(): number {
    const { from, half, coefficient } = this;
    const spread = Math.max(1, (1e9 * Number.EPSILON * Math.abs(from)) / Math.abs(half));
    const places = NOISE_PROBES.map((offset) => from + half * (0.9 + Math.min(spread, 1e5) * offset));
    const values = places.map((x) => coefficient.at(x, half));
    let loudest = 0;
    for (let j = 2; j < places.length; j++) {
      const share = (places[j - 1] - places[j - 2]) / (places[j] - places[j - 2]);
      loudest = Math.max(loudest, Math.abs(values[j - 1] - values[j - 2] - share * (values[j] - values[j - 2])) || 0);
    }
    return half * half * loudest;
  }

  /** By how much the step may grow or must shrink for the tail of `values` to be `allowed`. */
  resize(values: Float64Array, tail: number, allowed: number, noise: number): number {
    let foreseen = tail;
    if (tail <= 2 * noise) {
      // Rounding hides the tail, so extrapolate from earlier terms.
      const middle = pairSize(this.grid, DEGREE / 2 + 1, values);
      if (middle <= 4 * noise) return Infinity;
      foreseen = Math.min(tail, (middle * middle) / pairSize(this.grid, 2, values));
    }
    return 0.85 * (Math.max(allowed, noise) / foreseen) ** (1 / 14);
  }
}
