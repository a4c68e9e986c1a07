// For the other eigenwave packages only: it may change in any release.
export { createRealFunction, type FunctionTraits } from "./create";
export { nearestName } from "./errors";
export { compileFormula } from "./formula/formula";
export { alternativeInterpolations, INTERPOLATIONS } from "./table/table-function";
export { isLocalTerm } from "./terms";
export { ENERGY_UNITS, LENGTH_UNITS, MASS_UNITS } from "./units";
