import collocation from "@eigenwave/collocation";
import coreLinalg from "@eigenwave/core-linalg";
import nystrom from "@eigenwave/nystrom";
import {
  type LevelProblem,
  type Observables,
  type ObserveOptions,
  observe as observeWith,
} from "@eigenwave/observables";
import prqi from "@eigenwave/prqi";
import quadrature from "@eigenwave/quadrature";
import {
  createRegistry,
  type Plugin,
  type Problem,
  type Registry,
  type Result,
  type SolveOptions,
} from "@eigenwave/registry";
import scattering from "@eigenwave/scattering";
import shooting from "@eigenwave/shooting";
import wkb from "@eigenwave/wkb";

export type { LevelProblem, Observables, Observed, ObserveOptions } from "@eigenwave/observables";
export * from "@eigenwave/registry";

/** The method packages. Pass them to `createRegistry` along with plugins of your own. */
export const builtinPlugins: readonly Plugin[] = [
  shooting,
  wkb,
  scattering,
  quadrature,
  coreLinalg,
  prqi,
  collocation,
  nystrom,
];

let registry: Registry | undefined;

/** Solves a problem with the built-in solver that suits it, or with the one named. */
export function solve<P extends Problem>(problem: P, options?: SolveOptions): Result<P["kind"]> {
  registry ??= createRegistry(builtinPlugins);
  return registry.solve(problem, options);
}

/** Solves for levels, and returns them with their expectation values, matrix elements and derivatives. */
export function observe(problem: LevelProblem, options?: ObserveOptions): Observables {
  return observeWith(solve, problem, options);
}
