export { sphericalBessels } from "./bessel";
export { Complex, type ComplexLike } from "./complex";
export type { ConvergenceLaw } from "./convergence";
export { erf } from "./erf";
export { fft, inverseFft } from "./fft";
export { legendreP, legendreQ } from "./legendre";
export { type Approximation, type Refined, type Refinement, refine } from "./refinement";
export { findMinimum, findRoot } from "./roots";
