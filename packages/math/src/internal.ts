// For the other eigenwave packages only: it may change in any release.
export { scaledSphericalBesselI } from "./bessel";
export {
  ChebyshevFitter,
  chebyshevDerivative,
  chebyshevIntegral,
  chebyshevToPowers,
  chebyshevValue,
} from "./chebyshev";
export { complexErf } from "./erf";
export { legendreQDerivative } from "./legendre";
export { monotoneSpline } from "./monotone-spline";
export { interpolatingSpline, intervalAt, writeBSplines } from "./spline";
