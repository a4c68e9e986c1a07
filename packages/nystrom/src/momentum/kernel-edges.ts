// The jumps and kinks of a kernel formula, from its slices at several q.
import type { ResolvedKernelTerm } from "@eigenwave/core";

export interface KernelEdges {
  /** Those that stay at one p, whatever q is. */
  readonly jumps: readonly number[];
  readonly kinks: readonly number[];
  /** True if the kernel jumps at a p that depends on q. */
  readonly hasCurvedJump: boolean;
}

const SAME = 1e-13;
const MAX_SLICES = 50;

export function edgesOf(term: ResolvedKernelTerm, l: number, probes: readonly number[]): KernelEdges {
  const [edges, jumps]: number[][] = [[], []];
  let hasCurvedJump = false;
  function examine(q: number): void {
    const [here, beside] = [q, q * (1 + 1e-8)].map((at) => term.slice(at, l).features(0, Infinity).breakpoints);
    const fixed = shared(here, beside, SAME);
    edges.push(...fixed.filter((p) => shared([p], edges, SAME).length === 0));
    for (const p of here) {
      const sharpness = sharpnessOf((x) => term.evaluate(x, q, l), p);
      if (!fixed.includes(p)) hasCurvedJump ||= Math.abs(sharpness - 1) < 0.1;
      else if (!(sharpness < 0.03)) jumps.push(p);
    }
  }
  for (const q of probes) examine(q);
  // A jump may show only for a q between two others.
  for (const q of within(edges.toSorted((a, b) => a - b)).slice(0, MAX_SLICES)) examine(q);
  const sharp = shared(edges, jumps, SAME);
  return { jumps: sharp, kinks: edges.filter((p) => !sharp.includes(p)), hasCurvedJump };
}

/** A point in each stretch into which these rising momenta cut the half line. */
export function within(cuts: readonly number[]): number[] {
  const below = cuts.map((p, j) => 0.618 * p + 0.382 * (cuts[j - 1] ?? 0));
  return [...below, ...cuts.slice(-1).map((p) => 1.0382 * p)];
}

export function shared(points: readonly number[], others: readonly number[], tolerance: number): number[] {
  return points.filter((p) => others.some((twin) => Math.abs(twin - p) <= tolerance * p));
}

/** How much of the difference across p is left with a hundredth of the step: 1 at a jump, and 0.01 at a kink. */
function sharpnessOf(f: (p: number) => number, p: number): number {
  const [narrow, wide] = [1e-13, 1e-11].map((step) => Math.abs(f(p * (1 + step)) - f(p * (1 - step))));
  return narrow <= 1e-14 * Math.abs(f(p * (1 + 1e-13))) ? 0 : narrow / wide;
}
