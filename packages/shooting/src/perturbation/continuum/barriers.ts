import { findMinimum } from "@eigenwave/math";
import type { Survey } from "@eigenwave/solver-kit/internal";

export interface BarrierTop {
  readonly x: number;
  readonly height: number;
}

/**
 * The barriers that are the last one for some positive energy, from the outermost inwards: each is higher than all
 * that lies outside it, and has a well inside it.
 */
export function barrierTops({ profile, equation }: Survey): BarrierTop[] {
  const { samples } = profile;
  const tops: BarrierTop[] = [];
  // Dips smaller than this are rounding.
  const noise = (height: number): number =>
    1e-11 * (Math.abs(height) + Math.abs(Math.min(profile.lowest.effective, 0)));
  let highest = samples.length - 1;
  let isRecorded = true;
  for (let j = samples.length - 2; j > 0; j--) {
    const height = samples[highest].potential;
    if (samples[j].potential > Math.max(height, 0)) {
      highest = j;
      isRecorded = false;
    } else if (!isRecorded && samples[j].potential < height - noise(height)) {
      isRecorded = true;
      const [left, top, right] = samples.slice(highest - 1, highest + 2);
      const peak = top.edge === undefined ? findMinimum((x) => -equation.potential(x), left.x, right.x) : undefined;
      const isHigher = peak !== undefined && -peak.value > height;
      tops.push(isHigher ? { x: peak.x, height: -peak.value } : { x: top.edge ?? top.x, height });
    }
  }
  return tops;
}
