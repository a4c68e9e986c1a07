import type { Problem } from "@eigenwave/core";
import type { ExpectedValue } from "@eigenwave/test-fixtures";
import type { Disguise } from "./disguise";
import type { Draw } from "./draw";

export type Pole = readonly [re: number, im: number];

/** A problem with the answer from which it was built. */
export interface Generated {
  readonly problem: Problem;
  /** Every value, in order. */
  readonly expected: readonly ExpectedValue[];
  /** The size of the terms that made up the answer, which sets its rounding where they cancel. */
  readonly magnitude: number;
  /** A result may list broad poles beside the expected ones. This gives the exact pole near a value, if there is one. */
  readonly poleNear?: (re: number, im: number) => Pole | undefined;
}

export type Family = (draw: Draw, disguise: Disguise) => Generated;
