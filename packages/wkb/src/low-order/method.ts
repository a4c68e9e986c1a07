import type { Coefficient } from "../march/coefficient";
import type { Transfer } from "../march/wave";

/** One step at two orders. */
export interface StepPair {
  /** The one that the march goes on with. */
  readonly kept: Transfer;
  /** The one whose distance from it is the estimate (3.1). */
  readonly other: Transfer;
  /** An error of the phase that the two share. */
  readonly phaseDoubt: number;
}

export interface Method {
  readonly name: string;
  /** The lower of its two orders in the step. */
  readonly order: number;
  /** The Taylor series that a step takes, which do not count themselves. */
  readonly expansions: number;
  /** Undefined where the method does not apply. */
  step(coefficient: Coefficient, from: number, to: number): StepPair | undefined;
}

/** The transfer matrix of a real linear map of (φ, dφ/dt), where x = from + step·t. */
export function transferOf(step: number, map: (value: number, slope: number) => readonly [number, number]): Transfer {
  const [a, c] = map(1, 0);
  const [b, d] = map(0, 1);
  return { a, b: b * step, c: c / step, d, logScale: 0 };
}
