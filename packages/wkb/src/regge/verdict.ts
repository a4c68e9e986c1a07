// Whether a root of the condition is a pole of S, and how far it is from that pole.
import { DEPTH, obstacle, type Path, pathFrom } from "./paths";
import type { Radial } from "./radial";
import type { Pole, Root } from "./string";
import { Wronskian } from "./wronskian";

export interface Verdict extends Root {
  readonly error: number;
  /** Why it cannot be vouched for. */
  readonly doubt?: string;
}

/** What the check resolves, as a phase. */
const CHECK_FLOOR = Math.exp(-2 * DEPTH) / 5;

/** Undefined unless the turning points join the regular wave to the outgoing one. */
export function pathsOf(radial: Radial, pole: Root): [Path, Path] | undefined {
  const inner = pathFrom(radial, pole.lambda, pole, -1);
  const outer = inner && pathFrom(radial, pole.lambda, pole, 1);
  return outer && [inner, outer];
}

/** The pole with its error, corrected if that is above `allowed`. */
export function verdictOn(
  radial: Radial,
  pole: Pole,
  n: number,
  landmarks: readonly number[],
  allowed: number,
): Verdict {
  const { lambda, slope, lastTerm, residual, degree } = pole;
  const doubted = (doubt: string): Verdict => ({ ...pole, error: Infinity, doubt });
  const paths = pathsOf(radial, pole);
  if (paths === undefined) return doubted("its turning points do not join the regular wave to the outgoing one");
  const x = obstacle(radial, lambda, paths, landmarks);
  if (x !== undefined)
    return doubted(`the potential near r = ${x.toPrecision(3)} reflects a wave that the condition leaves out`);
  const rounding = 16 * Number.EPSILON * lambda.abs();
  let error = (lastTerm + residual) / slope.abs() + rounding;
  // A wave with more zeros than the integrands have terms is too fine for them to reflect.
  if (error <= allowed && lastTerm > 0 && n > degree && paths.every(({ isCalm }) => isCalm)) return { ...pole, error };

  const wronskian = new Wronskian(radial, pole, n, paths);
  // Where the series alone misses the tolerance, measuring the miss would only cost time.
  let zero = error > allowed ? wronskian.zero() : undefined;
  if (zero === undefined) {
    const mismatch = wronskian.distanceToZero() * slope.abs() + CHECK_FLOOR;
    // A large one is beyond what a linear estimate can place.
    const measured = (mismatch * (mismatch < 0.01 ? 1.25 : 3)) / slope.abs() + rounding;
    if (error <= allowed && measured > allowed) zero = wronskian.zero();
    error = Math.max(error, measured);
  }
  if (zero !== undefined) return { ...pole, lambda: zero.lambda, error: zero.error + rounding };
  return error < Infinity ? { ...pole, error } : doubted("the equation itself does not confirm it");
}
