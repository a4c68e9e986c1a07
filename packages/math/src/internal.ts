// For the other eigenwave packages only: it may change in any release.
export { solveBanded } from "./banded";
export { scaledSphericalBesselI } from "./bessel";
export {
  ChebyshevFitter,
  chebyshevDerivative,
  chebyshevIntegral,
  chebyshevToPowers,
  chebyshevValue,
} from "./chebyshev";
export { complexErf, complexErfc, erfc } from "./erf";
export { complexGammainc, gamma, gammainc, gammaWeight, STIRLING_FROM, STIRLING_SERIES } from "./gamma";
export { legendreQDerivative } from "./legendre";
export { monotoneSpline } from "./monotone-spline";
export { interpolatingSpline, intervalAt, writeBSplines } from "./spline";
