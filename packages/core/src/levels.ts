// What the solvers of `bound-states` and `sturm-liouville` receive and return.
import type { Interval, RealFunction } from "@eigenwave/functions";
import type { Potential } from "./potential";
import type { Units } from "./units";

/** α·y + β·p·y′ = 0, with p = 1 outside `sturm-liouville`. Dirichlet is [1, 0] and Neumann [0, 1]. */
export type EndCondition = readonly [alpha: number, beta: number];

export type Boundary = "periodic" | { readonly left: EndCondition; readonly right: EndCondition };

/** Levels by index (zero-based, both ends included), by energy, or all below the continuum. */
export type StateSelection = { readonly from: number; readonly to: number } | { readonly between: Interval } | "all";

export interface ResolvedLevelProblem {
  readonly domain: Interval;
  readonly boundary: Boundary;
  readonly states: StateSelection;
  readonly tolerance: number;
  readonly absoluteTolerance: number;
}

/** The kinetic energy Σ √((hbarC·p)² + m²) − m, over the rest energies m of one or two particles. */
export interface Relativistic {
  readonly masses: readonly number[];
  readonly hbarC: number;
}

export interface ResolvedBoundStates extends ResolvedLevelProblem {
  readonly kind: "bound-states";
  /** Without the centrifugal term. */
  readonly potential: Potential;
  readonly kinetic: number;
  /** Replaces `kinetic`. Only a solver with the feature `relativistic` meets it. */
  readonly relativistic?: Relativistic;
  /** For labels only: `kinetic` has taken them into account. */
  readonly units?: Units | undefined;
  readonly l: number;
}

export interface ResolvedSturmLiouville extends ResolvedLevelProblem {
  readonly kind: "sturm-liouville";
  readonly p: RealFunction;
  readonly q: RealFunction;
  readonly w: RealFunction;
}

/** Normalised to ∫ w·y² dx = 1, and positive in its first lobe from the left. */
export interface Eigenfunction {
  /** The level's place in the whole spectrum. */
  readonly index: number;
  /** A finite interval outside which the function is negligible. */
  readonly support: Interval;
  value(x: number): number;
  derivative(x: number): number;
  /** Values and derivatives at points in any order. */
  sample(points: ArrayLike<number>): { values: Float64Array; derivatives: Float64Array };
  /** The places where it changes sign, rising. Not every solver gives them. */
  nodes?(): number[];
}

/** What the level kinds add to a result. */
export interface LevelParts {
  /** One for each value, in the same order. */
  readonly eigenfunctions?: readonly Eigenfunction[];
  /** Where the continuous spectrum starts, if there is one. */
  readonly threshold?: number;
}
