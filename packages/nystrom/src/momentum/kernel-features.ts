// The momenta that a kernel formula singles out: its scales, and the jumps and narrow peaks that a mesh could step over.
import { EigenwaveError, invalid, type ResolvedKernelTerm } from "@eigenwave/core";
import type { PartialWave } from "@eigenwave/quadrature/partial-waves";

/** A place towards which the mesh is graded. */
export interface Focus {
  readonly momentum: number;
  /** In ln p; 0 at a jump or a kink. */
  readonly width: number;
}

export interface KernelFeatures {
  readonly scales: readonly number[];
  readonly foci: readonly Focus[];
}

/** In ln p. The plain mesh resolves what is wider. */
const NARROW = 0.15;
const FINE_STEP = 1e-3;

export function kernelFeatures(term: ResolvedKernelTerm, l: number, wave: PartialWave): KernelFeatures {
  const scales = kernelScales(wave);
  const probe = scales[0] ?? 1;
  const [one, other] = [0.31, 0.47].map((factor) => term.slice(factor * probe, l).features(0, Infinity));
  // What moves with q belongs to the ridge along p = q.
  const fixed = (part: "breakpoints" | "landmarks"): number[] =>
    one[part].filter((p) => other[part].some((twin) => Math.abs(twin - p) <= 1e-6 * p));
  const marks = fixed("landmarks");
  const peaks = marks.slice(1).map((p, j): Focus => ({ momentum: (p + marks[j]) / 2, width: Math.log(p / marks[j]) }));
  peaks.push(...diagonalPeaks(term, l, scales[0]));
  const foci = fixed("breakpoints").map((momentum): Focus => ({ momentum, width: 0 }));
  for (const peak of peaks.filter(({ width }) => width < NARROW).sort((a, b) => a.width - b.width)) {
    const isCovered = ({ momentum }: Focus): boolean => Math.abs(Math.log(momentum / peak.momentum)) < 3 * peak.width;
    if (!foci.some(isCovered)) foci.push(peak);
  }
  return { scales: [...scales, ...foci.map(({ momentum }) => momentum)], foci };
}

/** A peak that is narrow in both p and q lies between the slices, so the diagonal is sampled finely for such. */
function diagonalPeaks({ evaluate }: ResolvedKernelTerm, l: number, scale: number | undefined): Focus[] {
  // Far from its scale a formula may cancel to noise.
  const reach = Math.round((scale === undefined ? 40 : 8) / FINE_STEP);
  const momenta = Float64Array.from({ length: 2 * reach }, (_, j) => (scale ?? 1) * Math.exp((j - reach) * FINE_STEP));
  const weights = momenta.map((p) => p * evaluate(p, p, l)).map((weight) => (Number.isFinite(weight) ? weight : 0));
  const least = 1e-9 * weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), 0);
  const bendsOf = (list: Float64Array): Float64Array =>
    list.subarray(2).map((next, j) => next - 2 * list[j + 1] + list[j]);
  const second = bendsOf(weights);
  const peaks: Focus[] = [];
  for (const [j, fourth] of bendsOf(second).entries()) {
    const bend = Math.abs(second[j + 1]);
    if (!(Math.abs(fourth) > least && bend >= Math.max(Math.abs(second[j]), Math.abs(second[j + 2])))) continue;
    peaks.push({ momentum: momenta[j + 2], width: 2 * FINE_STEP * Math.sqrt(bend / Math.abs(fourth)) });
  }
  return peaks;
}

/** Where p·|V(p, p)|, the kernel's weight against the kinetic energy, peaks. */
function kernelScales(wave: PartialWave): number[] {
  const momenta = Array.from({ length: 16 * 60 }, (_, j) => 2 ** (j / 8 - 60));
  const weights = momenta.map((p) => {
    try {
      return p * Math.abs(wave(p, 1.01 * p));
    } catch {
      // A formula may overflow far from its scale. If it does so on a mesh, that is reported.
      return 0;
    }
  });
  const largest = Math.max(...weights);
  if (largest === 0) return [];
  const peak = weights.findIndex((weight) => weight > 0.9 * largest);
  if (peak < 8 || weights[weights.length - 1] > 0.5 * largest) {
    throw new EigenwaveError("unsupported", "the kernel has no scale: p·V(p, p) must vanish at both small and large p");
  }
  for (const p of [0.31, 0.73, 1.9].map((factor) => factor * momenta[peak])) {
    const [one, other] = [wave(p, 1.7 * p), wave(1.7 * p, p)];
    if (Math.abs(one - other) * p > 1e-9 * largest) {
      throw invalid(
        "potential",
        `a kernel must be symmetric, but V(${p}, ${1.7 * p}) is ${one}, and ${other} reversed`,
      );
    }
  }
  const peaks = momenta.filter((_, j) => weights[j] > Math.max(1e-3 * largest, weights[j - 1], weights[j + 1]));
  return [momenta[peak], ...peaks];
}
