// What @eigenwave/registry needs of the core. Not for other use: it may change in any release.
export { type CompiledKind, type CompiledSolver, compileKind, compileSolver } from "./compile";
export { messageOf } from "./errors";
export { isRecord, shown, unknownName } from "./fields/field";
export { BUILTIN_KINDS } from "./kinds";
export { PreparedProblem } from "./prepare";
export { type Attempt, runSolver } from "./run";
export { Watch } from "./watch";
