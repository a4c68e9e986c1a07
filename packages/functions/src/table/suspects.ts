import type { Table } from "./table";

/** A point far off the smooth curve through its neighbours. */
export interface SuspectPoint {
  readonly x: number;
  readonly y: number;
  /** What the neighbours suggest. */
  readonly expected: number;
}

export function suspectPoints(_table: Table): SuspectPoint[] {
  return [];
}
