export {
  ChebyshevFitter,
  chebyshevDerivative,
  chebyshevIntegral,
  chebyshevToPowers,
  chebyshevValue,
} from "./chebyshev";
export { Complex, type ComplexLike } from "./complex";
export { erf } from "./erf";
export { fft, inverseFft } from "./fft";
export { monotoneSpline } from "./monotone-spline";
export { findMinimum, findRoot } from "./roots";
export { interpolatingSpline, intervalAt } from "./spline";
