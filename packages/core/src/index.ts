export { EigenwaveError, type ErrorCode, InterruptedError, invalid, isEigenwaveError } from "./errors";
export type * from "./levels";
export * from "./plugin";
export type * from "./problem";
export type * from "./result";
export type { Units } from "./units";
