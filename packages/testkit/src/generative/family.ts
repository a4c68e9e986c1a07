import type { Problem } from "@eigenwave/core";
import type { ExpectedValue } from "@eigenwave/test-fixtures";
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";

/** A problem with the answer from which it was built. */
export interface Generated {
  readonly problem: Problem;
  /** Every value, in order. */
  readonly expected: readonly ExpectedValue[];
  /** The size of the terms that made up the answer, which sets its rounding where they cancel. */
  readonly magnitude: number;
}

export type Family = (draw: Draw, disguise: Disguise) => Generated;
