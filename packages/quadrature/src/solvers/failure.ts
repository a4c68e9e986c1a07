import { EigenwaveError } from "@eigenwave/core";

/** The library throws a RangeError for what it cannot integrate; to a solver that is a failure with a known cause. */
export function asFailure<T>(compute: () => T): T {
  try {
    return compute();
  } catch (cause) {
    throw cause instanceof RangeError ? new EigenwaveError("failed", cause.message, undefined, { cause }) : cause;
  }
}

export const INCOMPLETE_FEATURES = "has too many jumps or narrow features to locate them all, so some may be missed.";
