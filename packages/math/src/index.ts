export { erf } from "./erf";
export { monotoneSpline } from "./monotone-spline";
export { findMinimum, findRoot } from "./roots";
export { interpolatingSpline, intervalAt } from "./spline";
