import type { FormulaParameters, RealFunction } from "@eigenwave/functions";
import type { Meter } from "../meter";
import type { TableUse } from "../table-diagnostics";

/** What the fields of one problem share while it is read. */
export interface Scope {
  readonly parameters: FormulaParameters;
  /** Remarks on the input, which go into the result. */
  readonly warnings: string[];
  /** Features that fields call for by themselves, whatever the kind. */
  readonly features: string[];
}

/** Another curve through the points of the table at `path`. */
export interface Substitution {
  readonly path: string;
  readonly curve: RealFunction;
}

/** The scope as the core's own fields see it. */
export interface ProblemScope extends Scope {
  readonly breakpoints: readonly number[];
  readonly tables: TableUse[];
  readonly substitution: Substitution | undefined;
  readonly meter: Meter;
  /** The parameters, when the one that the kind seeks has this value. */
  readonly parametersWith: (sought: number) => FormulaParameters;
}
