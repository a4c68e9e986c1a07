// The error of a sequence of ever finer values of t(k, k) that may converge slowly and unevenly.
import { Complex, refine } from "@eigenwave/math";
import { entry } from "../mesh/matrices";
import type { Estimate, Request, Values } from "./method";

/** A step counts as at least this share of the one before. */
const CHANCE = 0.05;

export interface Rung extends Values {
  /** The error that no finer scheme removes. */
  readonly floor: number;
  /** An error that this scheme is known to have, whatever the differences say. */
  readonly known?: number;
}

/** Takes the schemes of rising `sizes` until the error is allowed or stops falling. `climbed` holds all that it took. */
export function climb(
  sizes: readonly number[],
  rungAt: (size: number) => Rung,
  request: Request,
): { estimate: Estimate; climbed: Rung[] } {
  const climbed: Rung[] = [];
  const latest = (back = 0): Complex | undefined => climbed.at(-1 - back)?.values[0];
  const step = (back: number): number =>
    latest(back + 1)
      ?.sub(latest(back) as Complex)
      .abs() ?? 0;
  const [re, im] = refine({
    sizes,
    approximate(size) {
      const rung = rungAt(size);
      climbed.push(rung);
      // These sequences change sign and pass through turning points, where a step is small by chance.
      const bias = Math.max(step(0), CHANCE * step(1)) + (rung.known ?? 0);
      return [rung.values[0].re, rung.values[0].im].map((value) => ({ value, noise: rung.floor, bias }));
    },
    allowance: () => request.allowed([latest() as Complex])[0] / Math.SQRT2,
  });
  const { values, report } = climbed[climbed.length - 1];
  if (re === undefined || im === undefined) return { estimate: { values, report, errors: [Infinity] }, climbed };
  return {
    estimate: { values: [new Complex(re.value, im.value)], report, errors: [Math.hypot(re.error, im.error)] },
    climbed,
  };
}

/**
 * The rounding of t(k, k) by a scheme that does not trace it, from the half-shell K and its quadrature weights.
 * `accuracy` is any further relative error of v.
 */
export function roundingOf(request: Request, t: Complex, standing: Complex, weighted: number, accuracy = 0): number {
  const { wave, k } = request;
  const table = wave.table(Float64Array.of(k));
  const noise = 8 * table.noise[0] + accuracy * entry(table, 0, 0).abs();
  const damping = standing.abs() === 0 ? 1 : t.abs() / standing.abs();
  return noise * (damping * (1 + weighted)) ** 2 + 16 * Number.EPSILON * t.abs();
}
