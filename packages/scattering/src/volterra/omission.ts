// What a smooth tail in first order leaves out. The change from stage to stage does not show it: that may vanish by
// chance at any one angle, and says nothing of what lies far beyond both windows.
import type { Landscape, Sample } from "./landscape";

export interface Cut {
  /** Where the tail begins, and where it is in earnest. */
  readonly radius: number;
  readonly onset: number;
  /** The l from which the second order is missing, and over how many waves it fades out. */
  readonly wave: number;
  readonly fade: number;
}

/** The size of the eikonal phase, ½∫ |W|·x/√(x² − l²) dx, at each l = x. */
function eikonalPhases(samples: readonly Sample[]): Sample[] {
  let beyond = 0;
  return samples
    .toReversed()
    .map(({ x, size, width }) => {
      beyond += size * width;
      return { x, width, size: (beyond + Math.sqrt((Math.PI / 2) * x * size * beyond)) / 2 };
    })
    .reverse();
}

export class Omission {
  private readonly rough: readonly Sample[];
  /** The missing part of δ², by l. */
  private readonly squares: readonly Sample[];
  private readonly fade: number;
  /** What the second order of the tail adds to the error of the waves that the core scatters. */
  private readonly crossed: number;

  /** `moduli` is Σ (2l + 1)·|k·f_l|. */
  constructor(
    { samples, roughness }: Landscape,
    { radius, onset, wave, fade }: Cut,
    private readonly moduli: number,
  ) {
    this.fade = fade;
    this.rough = roughness.filter(({ x }) => x > radius);
    const tail = samples.filter(({ x }) => x > onset);
    this.crossed = moduli * sum(tail, ({ size }) => size / 2);
    const phases = eikonalPhases(samples.filter(({ x, width }) => x + width > wave));
    const ofTail = phases.findLast(({ x }) => x <= onset)?.size ?? 0;
    this.squares = phases.map((phase) => ({ ...phase, size: phase.size * (phase.x > onset ? phase.size : ofTail) }));
  }

  /** In k·f, at an angle in radians. */
  inAmplitude(angle: number): number {
    const transfer = 2 * Math.sin(angle / 2);
    const unseen = sum(this.rough, ({ x }) => 2 * x * Math.min(x, 1 / transfer));
    // Away from 0° the waves cancel, but for the edge that the fade leaves.
    const edge = Math.exp(-((angle * this.fade) ** 2) / 6);
    return unseen + this.crossed + edge * sum(this.squares, ({ x }) => 4 * x * Math.min(1, 4 * (x * angle) ** -1.5));
  }

  /** In Σ (2l + 1)·|k·f_l|². */
  inSquares(): number {
    return this.moduli * sum(this.rough, () => 4) + this.crossed + sum(this.squares, ({ x }) => 4 * x);
  }
}

function sum(samples: readonly Sample[], weight: (sample: Sample) => number): number {
  return samples.reduce((total, sample) => total + sample.size * sample.width * weight(sample), 0);
}
