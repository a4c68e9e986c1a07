import type { Coefficients, Equation } from "./equation";

/** One point of the coarse picture of the problem. */
export interface Sample extends Coefficients {
  readonly x: number;
  /** The potential plus Liouville's term, where that repels. */
  readonly barrier: number;
  /** `barrier` plus a Langer term near singular points: what a wave feels. */
  effective: number;
  /** The distance in t to the next sample. */
  step: number;
  /** The end or breakpoint that this sample stands in for. */
  edge: number | undefined;
  /** True if the edge can hold a level by itself, however high the potential is there. */
  binds: boolean;
}

/** Liouville's term is known to about this fraction. */
export const LIOUVILLE_ACCURACY = 1e-4;

/** `room` is a distance within which the coefficients are defined and may be taken as smooth. */
export function sampleAt(equation: Equation, x: number, room: number, known = equation.at(x)): Sample {
  const { potential, speed, logAmplitude } = known;
  const barrier = equation.uniform ? potential : potential + repulsion(equation, x, room / 256, known);
  return { x, potential, speed, logAmplitude, barrier, effective: barrier, step: 0, edge: undefined, binds: false };
}

/** max(0, μ″ + μ′²) in t, by differences; what rounding could account for is left out. */
function repulsion(equation: Equation, x: number, h: number, centre: Coefficients): number {
  if (!(h > 1e4 * Number.EPSILON * Math.abs(x))) return 0;
  const left = equation.probe(x - h);
  const right = equation.probe(x + h);
  if (left === undefined || right === undefined) return 0;
  const slope = (right.logAmplitude - left.logAmplitude) / 2;
  const bend = right.logAmplitude - 2 * centre.logAmplitude + left.logAmplitude;
  const speedSlope = Math.log(right.speed / left.speed) / 2;
  const noise = 16 * Number.EPSILON * (1 + Math.abs(centre.logAmplitude) + Math.abs((slope * x) / h));
  const term = bend + slope * (slope - speedSlope) - noise;
  return term > 0 ? term / (h * centre.speed) ** 2 : 0;
}

/** The distance in t between two samples. */
export function separation(a: Sample, b: Sample): number {
  return Math.abs(b.x - a.x) * (a.speed === b.speed ? a.speed : Math.sqrt(a.speed) * Math.sqrt(b.speed));
}

/** The smallest distance from x that can be told from 0 with a few bits to spare. */
export function resolutionAt(x: number): number {
  return 32 * Number.EPSILON * Math.abs(x);
}
