import type { EigenwaveError, Kind, Problem, Result, RunControls } from "@eigenwave/core";

/** The second argument of `solve`. */
export interface SolveOptions extends RunControls {
  /** A solver's id. It overrides the problem's own `solver`. */
  readonly solver?: string;
}

/** What a solver declares. */
export interface SolverInfo {
  readonly id: string;
  /** The name of its plugin. */
  readonly package: string;
  readonly kinds: readonly string[];
  readonly features: readonly string[];
  readonly priority: number;
  readonly description?: string;
}

/** Whether a solver takes a given problem. */
export interface SolverVerdict extends SolverInfo {
  readonly supported: boolean;
  /** Why not, when `supported` is false. */
  readonly reason?: string;
}

/** Which solver a problem would go to, and why not the others. */
export interface Explanation {
  readonly kind: string;
  /** What the problem asks for beyond the plainest form of its kind. */
  readonly features: readonly string[];
  /** The solver that `solve` tries first, if any supports the problem. */
  readonly chosen: string | undefined;
  /** Why, in a sentence. */
  readonly reason: string;
  /** Every solver: those that support the problem in the order of trial, then the rest. */
  readonly solvers: readonly SolverVerdict[];
}

/** A solver's result or its failure. */
export type Comparison<K extends Kind = Kind> =
  | { readonly solver: string; readonly result: Result<K>; readonly error?: undefined }
  | { readonly solver: string; readonly result?: undefined; readonly error: EigenwaveError };

/** A plugin, or a part of one, that was left out. */
export interface PluginFault {
  readonly plugin: string;
  /** A whole sentence, which names the plugin. */
  readonly message: string;
}

/** A set of plugins, and the choice among their solvers. */
export interface Registry {
  solve<P extends Problem>(problem: P, options?: SolveOptions): Result<P["kind"]>;
  /** Runs every solver that supports the problem, in the order of trial. The time limit is for each of them. */
  compare<P extends Problem>(problem: P, controls?: RunControls): Comparison<P["kind"]>[];
  explain(problem: Problem, options?: Pick<SolveOptions, "solver">): Explanation;
  /** By id. */
  solvers(): SolverInfo[];
  readonly faults: readonly PluginFault[];
}
