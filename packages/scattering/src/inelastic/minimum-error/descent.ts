// The conjugate gradients of appendix A for one row of R. F is quadratic, so each line minimum is exact.
import { dot, type Functional } from "./functional";

export interface Descent {
  readonly precondition: (gradient: Float64Array) => Float64Array;
  readonly maxIterations: number;
  /** Ends when F has fallen by less than this over the last steps. */
  readonly leastGain: number;
  report(iterations: number): void;
}

export interface Row {
  readonly r: Float64Array;
  readonly wave: Float64Array;
  /** Weighted, as `Functional.residual` gives it. */
  readonly residual: Float64Array;
  readonly iterations: number;
}

/** One step may gain little by accident. */
const WINDOW = 5;

export function minimize(functional: Functional, incoming: number, descent: Descent): Row {
  const unknowns = new Float64Array(functional.gridSize + functional.cosines.length);
  const residual = functional.residual(functional.wave(unknowns, incoming));
  const direction = new Float64Array(unknowns.length);
  const gains: number[] = [];
  let previous = Infinity;
  while (gains.length < descent.maxIterations) {
    descent.report(gains.length);
    const gradient = functional.gradient(residual);
    const preconditioned = descent.precondition(gradient);
    const current = dot(gradient, preconditioned);
    if (!(current > 0)) break;
    const beta = current / previous;
    for (let i = 0; i < direction.length; i++) direction[i] = beta * direction[i] - preconditioned[i];
    const image = functional.residual(functional.wave(direction));
    const curvature = dot(image, image);
    const alpha = -dot(residual, image) / curvature;
    for (let i = 0; i < direction.length; i++) unknowns[i] += alpha * direction[i];
    for (let i = 0; i < residual.length; i++) residual[i] += alpha * image[i];
    previous = current;
    gains.push(alpha * alpha * curvature);
    const recent = gains.slice(-WINDOW).reduce((sum, gain) => sum + gain, 0);
    if (recent <= Math.max(descent.leastGain, 1e-6 * dot(residual, residual))) break;
  }
  const wave = functional.wave(unknowns, incoming);
  return {
    r: unknowns.slice(functional.gridSize),
    wave,
    residual: functional.residual(wave),
    iterations: gains.length,
  };
}
