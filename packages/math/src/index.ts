export { erf } from "./erf";
export { findMinimum, findRoot } from "./roots";
