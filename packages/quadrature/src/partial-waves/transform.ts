import type { RealFunction } from "@eigenwave/core";
import { projectedWave } from "./projection";
import { fitRadially, type Jump, type Piece } from "./radial-fit";
import { type Reach, reachOf } from "./radial-reach";
import { Spectrum } from "./spectrum";
import type { PartialWave } from "./terms";
import { type WaveFactors, waveFactors } from "./wave-factors";

export interface TransformOptions {
  /** Ripples of the transform below this relative size, such as a table's knots make, may be left out. 1e-14 by default. */
  readonly accuracy?: number;
  /** Called now and then; may throw to cancel. */
  readonly checkpoint?: () => void;
}

/** The partial waves of any local potential that falls faster than 1/r³ and is less singular than 1/r². */
export class RadialTransform {
  /** Where r³·|V| peaks. */
  readonly range: number;
  /** V is negligible beyond it. */
  readonly end: number;
  /** Each gives V_l a tail that oscillates and falls only as 1/q². */
  readonly jumps: readonly Jump[];
  /** False if the formula has more jumps or peaks than could be listed, so that some may have been missed. */
  readonly isComplete: boolean;
  private readonly pieces: readonly Piece[];
  private readonly spectrum: Spectrum;

  private constructor(
    potential: RealFunction,
    private readonly reach: Reach,
    { accuracy = 1e-14, checkpoint = () => {} }: TransformOptions,
  ) {
    ({ range: this.range, end: this.end } = reach);
    ({ pieces: this.pieces, jumps: this.jumps, isComplete: this.isComplete } = fitRadially(potential, reach));
    this.spectrum = new Spectrum(this.pieces, reach.range, reach.neglected, accuracy, checkpoint);
  }

  /** Undefined for a potential that is 0. Throws `unsupported` for one without a transform. */
  static of(potential: RealFunction, options: TransformOptions = {}): RadialTransform | undefined {
    const reach = potential.constant === 0 ? undefined : reachOf(potential);
    return reach && new RadialTransform(potential, reach, options);
  }

  /** The momentum transfer within which the transform is smooth about 0: the finest detail along p = q. */
  get finestTransfer(): number {
    return this.spectrum.leaves[this.spectrum.leafAt(0)].to;
  }

  /** The largest |r·V| and the largest |V| at a fair distance from the origin, which tell how hard the potential is. */
  get strength(): { readonly charge: number; readonly depth: number } {
    const largest = (size: (piece: Piece) => number): number => this.pieces.reduce((a, b) => Math.max(a, size(b)), 0);
    return {
      charge: largest((piece) => piece.largest),
      depth: largest((piece) => (2 * piece.mean) / (piece.from + piece.to)),
    };
  }

  /** For single values at any momenta, to within `noise`. */
  wave(l: number): PartialWave {
    return projectedWave(this.spectrum, l);
  }

  /** The error of `wave` at any l. It does not shrink with the value. */
  noise(p: number, q: number): number {
    return (2 / Math.PI) * this.spectrum.noise(Math.max(p, q), Math.min(p, q));
  }

  /** For all pairs of these momenta. The cost grows with the highest; undefined where it would be too great. */
  factors(l: number, momenta: ArrayLike<number>): WaveFactors | undefined {
    return waveFactors(this.reach, this.pieces, l, momenta);
  }
}
