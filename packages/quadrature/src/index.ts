export {
  chebyshevCoefficientMatrix,
  chebyshevDerivativeMatrix,
  chebyshevIntegralMatrix,
  chebyshevSeriesIntegralMatrix,
  chebyshevValueMatrix,
} from "./chebyshev/matrices";
export { differentiateChebyshev, evaluateChebyshev, type IntegralSide, integrateChebyshev } from "./chebyshev/series";
export { type ChebyshevGrid, chebyshevCoefficients, chebyshevPoints, chebyshevValues } from "./chebyshev/transform";
export { clenshawCurtis, fejer } from "./rules/clenshaw-curtis";
export { gaussLegendre, gaussLobatto } from "./rules/gauss";
export { type HalfLineOptions, onHalfLine, principalValueRule } from "./rules/half-line";
export { applyRule, onInterval, onPanels, type Rule } from "./rules/rule";
