import type { Transfer, Wave } from "../march/wave";

/** What came of a trial step. */
export interface Verdict {
  readonly accepted: boolean;
  /** The factor for the next trial's length. */
  readonly resize: number;
}

/** A step on the current panel. Until the panel is sampled again, it gives the solution anywhere on it. */
export interface HighOrderStep {
  readonly method: string;
  /** The error due to truncation, and that due to rounding, relative to the solution. */
  readonly misfit: number;
  readonly rounding: number;
  /** The distance over which φ′ adds to φ, at an end of the panel: about 1/k, or the step if that is shorter. */
  reach(atEnd: boolean): number;
  /** √|Q| there, or its bound. */
  wavenumber(atEnd: boolean): number;
  /** From the start to t. */
  transfer(t: number): Transfer;
  /** How many zeros a real solution has on the panel, its start left out. */
  zeros(before: Wave, after: Wave): number;
}

/** 1 if a real solution has changed sign, or has come to 0; else 0. */
export function signChange(before: Wave, after: Wave, direction: number): number {
  const side = (wave: Wave): boolean => (wave.re === 0 ? direction * wave.slopeRe : wave.re) > 0;
  return side(before) === side(after) ? 0 : 1;
}
