// Where a local potential lives, and whether it has a Fourier transform at all.
import { EigenwaveError, invalid, type RealFunction } from "@eigenwave/core";

const OCTAVES = 200;
/** Beyond its reach r³·V is this far below its peak. High partial waves weigh the outskirts heavily. */
const FADED = 1e-24;

export interface Reach {
  /** Where r³·|V| peaks. */
  readonly range: number;
  /** V is neglected beyond it. */
  readonly end: number;
  /** ∫ r²·|V| dr over what is neglected, roughly. */
  readonly neglected: number;
  /** r·V */
  readonly weighted: (r: number) => number;
}

/** Undefined for a potential that is 0 wherever it was sampled. */
export function reachOf(potential: RealFunction): Reach | undefined {
  const { breakpoints, landmarks } = potential.features(0, Infinity);
  const step = potential.opaque ? 1 / 8 : 1;
  const radii = [...breakpoints.flatMap((r) => [r * (1 - 1e-9), r * (1 + 1e-9)]), ...landmarks];
  for (let octave = -OCTAVES; octave <= OCTAVES; octave += step) radii.push(1.1 * 2 ** octave);
  const all = radii.sort((a, b) => a - b).map((r) => ({ r, mass: Math.abs(potential(r)) * r * r * r }));
  const samples = all.filter(({ mass }) => !Number.isNaN(mass));
  if (samples.length === 0) throw invalid("potential", "is NaN at every radius tried");
  const peak = samples.reduce((best, sample) => (sample.mass > best.mass ? sample : best));
  if (peak.mass === 0) return undefined;

  const last = samples[samples.length - 1];
  if (last.r < 2 ** (OCTAVES - 1) && last.mass > Number.EPSILON * peak.mass) {
    throw invalid("potential", `is NaN beyond r = ${last.r}, where it has not died out`);
  }
  if (last.mass > 1e-3 * peak.mass) {
    throw new EigenwaveError("unsupported", "in momentum space the potential must fall faster than 1/r³");
  }
  const deep = peak.r * 2 ** -80;
  if (
    peak === samples[0] ||
    peak.mass === Infinity ||
    Math.abs(potential(deep)) * deep ** 2 > (1e-6 * peak.mass) / peak.r
  ) {
    const fact = "the potential has a hard core, or is as singular as 1/r² at the origin";
    throw new EigenwaveError("unsupported", `${fact}, so it has no form in momentum space`);
  }
  const alive = samples.findLastIndex(({ mass }) => mass > FADED * peak.mass);
  const dead = samples[Math.min(alive + 1, samples.length - 1)];
  const edge = breakpoints.find((r) => r > samples[alive].r && r < dead.r);
  const end = dead.mass === 0 ? (edge ?? dead.r) : dead.r;
  function weighted(r: number): number {
    const value = potential(r);
    if (!Number.isFinite(value)) throw invalid("potential", `is ${value} at r = ${r}`);
    return r * value;
  }
  return { range: peak.r, end, neglected: 20 * dead.mass, weighted };
}
