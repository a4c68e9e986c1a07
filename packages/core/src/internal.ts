// What the other eigenwave packages need of the core. Not for other use: it may change in any release.
export { type CompiledKind, type CompiledSolver, compileKind, compileSolver } from "./compile";
export { errorDigit, rightDigits } from "./digits";
export { messageOf } from "./errors";
export { isRecord, shown, unknownName } from "./fields/field";
export { remarksOf, withRemarks } from "./files/remarks";
export { BUILTIN_KINDS } from "./kinds";
export { checkedMatrix, checkedVector, fromMatrixObject, isMatrixObject } from "./matrices/checks";
export { placeOf } from "./matrices/entries";
export { asymmetry } from "./matrices/symmetry";
export { PreparedProblem } from "./prepare";
export { prepareBuiltin } from "./prepare-builtin";
export { type Attempt, runSolver } from "./run";
export { type BentInput, bentInputs } from "./tables/bent";
export { Watch } from "./watch";
