import type { Kind, Problem } from "@eigenwave/core";

export type ExpectedValue = number | readonly [re: number, im: number];

/** A problem with an answer that was found independently of eigenwave. */
export interface Fixture<K extends Kind = Kind> {
  readonly id: string;
  /** Where the problem comes from, and how its answer was found. */
  readonly source: string;
  /** `hard`: solvers are known to miss levels here, or to misjudge their error. `speed`: a workload for timing. */
  readonly tags?: readonly string[];
  readonly problem: Problem<K>;
  /** Every value, in order. */
  readonly expected: readonly ExpectedValue[];
  /** The relative accuracy of `expected` itself. */
  readonly uncertainty: number;
  /** At the problem's own tolerance, a value passes within `relative`·|expected| + `absolute`. */
  readonly relative: number;
  readonly absolute: number;
  /** True where even the default solver may answer `inaccurate`. */
  readonly mayBeInaccurate?: boolean;
}
