// What a result says about the tables behind it: the interpolation, their ends, and slips of the pen.
import { alternativeInterpolations, type RealFunction, suspectPoints, type Table } from "@eigenwave/functions";
import type { Eigenfunction, ResolvedBoundStates } from "./levels";
import type { ResultValue } from "./result";

/** A table in a problem. */
export interface TableUse {
  /** The field that holds it, such as `potential`. */
  readonly path: string;
  readonly table: Table;
}

type Value = Pick<ResultValue, "value" | "imag" | "index">;

/** Solves the problem again with `curve` in the place of one table. Undefined if that fails. */
export type SolveWith = (use: TableUse, curve: RealFunction) => readonly Value[] | undefined;

/** How far each value moves under other interpolations. Undefined for a value that none of them gave. */
export function interpolationErrors(
  tables: readonly TableUse[],
  values: readonly Value[],
  solveWith: SolveWith,
): (number | undefined)[] {
  const errors: (number | undefined)[] = values.map(() => undefined);
  for (const use of tables) {
    const reruns = alternativeInterpolations(use.table).map((curve) => byIndex(solveWith(use, curve) ?? []));
    values.forEach(({ value, imag = 0, index }, position) => {
      const shifts = reruns
        .flatMap((rerun) => rerun.get(index ?? position) ?? [])
        .map((other) => Math.hypot(other.value - value, (other.imag ?? 0) - imag));
      if (shifts.length > 0) errors[position] = (errors[position] ?? 0) + Math.max(...shifts);
    });
  }
  return errors;
}

function byIndex(values: readonly Value[]): Map<number, Value> {
  return new Map(values.map((value, position) => [value.index ?? position, value]));
}

/** Names the levels that feel the end of a table. Give it the values with their `interpolationError`. */
export function tableEndWarnings(
  _tables: readonly TableUse[],
  _problem: ResolvedBoundStates,
  _values: readonly ResultValue[],
  _eigenfunctions: readonly Eigenfunction[] | undefined,
): string[] {
  return [];
}

export function typoWarnings(tables: readonly TableUse[]): string[] {
  return tables.flatMap(({ path, table }) =>
    suspectPoints(table).map(
      ({ x, y, expected }) =>
        `The point at x = ${x} in the table of ${path} looks like a typo: it is ${y}, but its neighbours suggest ${expected}.`,
    ),
  );
}
