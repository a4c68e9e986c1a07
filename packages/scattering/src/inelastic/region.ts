// The part of the plane in which the wave lives, cut along x into sectors on which wave and interaction are smooth.
import { EigenwaveError, type Interval } from "@eigenwave/core";
import { chebyshevCoefficientMatrix, chebyshevPoints } from "@eigenwave/quadrature";
import { type Collision, noWall } from "./collision";
import type { OscillatorBasis } from "./oscillator";
import { Slices } from "./slices";

export interface Sectors {
  /** Rising, from inside the wall to where the interaction has died out. */
  readonly edges: readonly number[];
  /** A bound on what the two ends change in S. */
  readonly error: number;
  /** How far the interaction falls below zero where the wave can go. */
  readonly depth: number;
  /** True if the interaction is so steep in y that it takes many levels. */
  readonly isStiff: boolean;
  readonly slices: Slices;
}

const PROBES = 9;
/** The most radians, or e-foldings, in one sector. */
const SECTOR_PHASE = 4;
/** So many reduced wavelengths behind its last feature, an interaction that has vanished again has no wall. */
const FREE_PATH = 300;
const MAX_TRIALS = 12_000;
/** In units of the collision's height: where the wave is of no account, and where the interaction counts as stiff. */
const REMOTE = 10;
const STIFF = 5000;
const CORE = 20_000;

/** The e-foldings that a wave must fall before a wall changes S by less than `goal`. */
export const decayFor = (goal: number): number => 1 - Math.log(goal) / 2;

/** The interval of y outside which the wave is negligible, if the interaction lends the oscillator at most `depth`. */
export function oscillatorBox({ oscillator, energy, doubts }: Collision, depth: number, goal: number): Interval {
  if (energy + depth < oscillator.dissociation) return oscillator.extent(energy + depth, decayFor(goal));
  doubts.add("The attraction is deep enough to break the oscillator up, and rearrangement is not accounted for.");
  return oscillator.extent((energy + oscillator.dissociation) / 2, decayFor(goal));
}

interface Probe {
  /** No level of the oscillator is below `floor` anywhere in the sector, and the lowest is about `top` at most. */
  readonly floor: number;
  readonly top: number;
  readonly depth: number;
  readonly isSmooth: boolean;
}

function prober(
  collision: Collision,
  basis: OscillatorBasis,
  slices: Slices,
  goal: number,
): (from: number, to: number) => Probe {
  const { energy, height, length } = collision;
  const places = chebyshevPoints(PROBES, "zeros").reverse();
  const lastTerms = chebyshevCoefficientMatrix(PROBES, "zeros").slice(-2);
  return (from, to) => {
    const samples = Array.from(places, (t) => slices.at(from + ((to - from) * (t + 1)) / 2));
    const floors = samples.map((values) => {
      let [total, alone] = [Infinity, Infinity];
      for (let j = 0; j < values.length; j++) {
        total = Math.min(total, values[j] + basis.potential[j]);
        alone = Math.min(alone, values[j]);
      }
      return Math.max(total, alone + basis.energies[0]);
    });
    let [depth, isSmooth] = [0, true];
    for (let j = 0; j < basis.points.length; j++) {
      let [least, size, odd, even] = [Infinity, 0, 0, 0];
      for (let i = 0; i < PROBES; i++) {
        const value = samples[i][j];
        least = Math.min(least, value);
        size = Math.max(size, Math.abs(value));
        odd += lastTerms[0][i] * value;
        even += lastTerms[1][i] * value;
      }
      if (least + basis.potential[j] < energy + height) depth = Math.max(depth, -least);
      if (least + basis.potential[j] > energy + REMOTE * height) continue;
      const roughness = Math.abs(odd) + Math.abs(even);
      isSmooth &&= roughness <= 3e-4 * size || roughness * (to - from) <= goal * height * length;
    }
    return { floor: Math.min(...floors), top: Math.max(...floors), depth, isSmooth };
  };
}

/** Marches in from the tail until the wave has died in the wall. The smaller the `goal`, the higher a hard core must be. */
export function sectorsOf(collision: Collision, basis: OscillatorBasis, goal: number): Sectors {
  const { mass, energy, height, length } = collision;
  const slices = new Slices(collision, basis.points, (CORE * height * decayFor(goal)) / 10);
  const probe = prober(collision, basis, slices, goal);
  const reach = collision.reach(goal);
  const { breakpoints, landmarks, complete } = collision.features([reach.x - 1e5 * length, reach.x]);
  if (!complete) collision.doubts.add("The interaction has too many features to find them all.");
  const marks = [...breakpoints, ...landmarks].sort((a, b) => a - b);
  const strongEnd = collision.weakBeyond(Infinity);
  const edges = [reach.x];
  let [width, decay, depth] = [SECTOR_PHASE * length, 0, 0];
  for (let trial = 0; decay < decayFor(goal); trial++) {
    const to = edges[edges.length - 1];
    if (trial === MAX_TRIALS) {
      if (probe(to - length, to).floor < energy) throw noWall();
      throw new EigenwaveError("failed", `the interaction is not resolved near x = ${collision.direction * to}`);
    }
    const near = 1e-9 * length + 16 * Number.EPSILON * Math.abs(to);
    const jump = breakpoints.findLast((x) => x < to - near) ?? -Infinity;
    // A sliver of a sector costs digits, so only a jump may make one.
    const mark = marks.findLast((x) => x < to - width / 16 && x > jump + width / 16) ?? -Infinity;
    const from = jump > to - 1.05 * width ? Math.max(jump, mark) : Math.max(to - width, mark);
    const found = probe(from, to);
    if (found.floor > 1e24 * height && slices.at(to - near).every((value) => value > 1e24 * height)) {
      decay = Infinity;
      break;
    }
    const rate = Math.sqrt(2 * mass * Math.max(energy - found.floor, found.top - energy));
    const isResolved = found.isSmooth || to - from < 1e-4 * length;
    if (!(isResolved && rate * (to - from) <= 1.1 * SECTOR_PHASE)) {
      width = (to - from) / 2;
      continue;
    }
    const isFreeAgain = Math.abs(found.floor - basis.energies[0]) < 1e-6 * height;
    if (isFreeAgain && to < Math.min(strongEnd, ...marks) - FREE_PATH * length) throw noWall();
    edges.push(from);
    depth = Math.max(depth, found.depth);
    decay = found.floor > energy ? decay + Math.sqrt(2 * mass * (found.floor - energy)) * (to - from) : 0;
    width = Math.min(1.5 * width, SECTOR_PHASE / Math.max(rate, 0.5 / length));
  }
  edges.reverse();
  noteSlantedKinks(collision, [edges[0], reach.x], breakpoints);
  const error = reach.error + 4 * Math.exp(-2 * decay);
  return { edges, error, depth, isStiff: slices.spread > STIFF * height, slices };
}

/** No grid here follows a kink that moves with y, and convergence past one is too erratic to be measured. */
function noteSlantedKinks(collision: Collision, range: Interval, known: readonly number[]): void {
  const { oscillator, energy, height, length } = collision;
  const [low, high] = oscillator.extent(energy, 1);
  for (const y of [0.7 * low + 0.3 * high, 0.2 * low + 0.8 * high]) {
    for (const x of collision.features(range, y).breakpoints) {
      if (known.some((place) => Math.abs(place - x) < 1e-9 * length)) continue;
      if (!(collision.interaction(x + 1e-6 * length, y) < REMOTE * height)) continue;
      collision.doubts.add("The interaction has a jump or kink whose place depends on y; the error may be too small.");
    }
  }
}
