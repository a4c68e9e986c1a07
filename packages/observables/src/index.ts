export type { LevelProblem, Solve } from "./level-set";
export { type Observables, type Observed, type ObserveOptions, observe } from "./observe";
