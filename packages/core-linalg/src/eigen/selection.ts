import { type IndexRange, invalid, type StateSelection } from "@eigenwave/core";

export interface EigenOptions {
  /** False by default, which costs less. */
  readonly vectors?: boolean;
  /** `{from, to}`, counted from 0 with both ends included, or `{between: [low, high]}`. All by default. */
  readonly select?: StateSelection;
}

/** The indices that exist of those selected; `to` is `from − 1` if there are none. */
export function selectedRange(
  select: StateSelection,
  size: number,
  countBelow: (x: number, orEqual: boolean) => number,
): IndexRange {
  if (select === "all") return { from: 0, to: size - 1 };
  if (typeof select === "object" && "between" in select && select.between?.[0] <= select.between?.[1]) {
    return { from: countBelow(select.between[0], false), to: countBelow(select.between[1], true) - 1 };
  }
  const { from, to } = select as IndexRange;
  if (Number.isInteger(from) && Number.isInteger(to) && from >= 0 && from <= to) {
    return { from: Math.min(from, size), to: Math.min(to, size - 1) };
  }
  throw invalid("select", 'expected "all", {from, to} with 0 ≤ from ≤ to, or {between: [low, high]} with low ≤ high');
}
