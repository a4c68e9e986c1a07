// From the scattering amplitude f to cross sections.
import type { CrossSectionParts, IntegratedCrossSection, ResolvedCrossSection } from "@eigenwave/core";
import type { Complex } from "@eigenwave/math";

export interface Amplitude {
  readonly value: Complex;
  readonly error: number;
}

export function squared({ value, error }: Amplitude): { value: number; error: number } {
  return { value: value.abs() ** 2, error: error * (2 * value.abs() + error) };
}

/** The error in an f of this size that leaves |f|² within its tolerance. */
export function allowedInAmplitude({ tolerance, absoluteTolerance }: ResolvedCrossSection, size: number): number {
  return (tolerance * size) / 2.1 + absoluteTolerance / (2.1 * size + 2 * Math.sqrt(absoluteTolerance) || 1);
}

/** What the optical theorem gives beyond `elastic` is absorbed. A real potential needs no `forward` amplitude. */
export function integratedParts(
  elastic: IntegratedCrossSection,
  forward: Amplitude | undefined,
  k: number,
): Pick<CrossSectionParts, "elastic" | "reaction" | "total"> {
  if (forward === undefined) return { elastic, reaction: { value: 0, error: 0 }, total: elastic };
  const unit = (4 * Math.PI) / k;
  const total = { value: unit * forward.value.im, error: unit * forward.error };
  return { elastic, reaction: { value: total.value - elastic.value, error: total.error + elastic.error }, total };
}
