// The error of a sequence of ever finer values of t(k, k) that may converge slowly and unevenly.
import type { Complex } from "@eigenwave/math";
import type { Estimate, Request, Values } from "./method";

export interface Rung extends Values {
  /** The error that no finer scheme removes. */
  readonly floor: number;
  /** An error that this scheme is known to have, whatever the differences say. */
  readonly known?: number;
}

/** Takes rungs until the error is allowed, or is rounding, or there are no more. `climbed` holds all that it took. */
export function climb<R extends Rung>(rungs: Iterable<R>, request: Request): { estimate: Estimate; climbed: R[] } {
  const climbed: R[] = [];
  let error = Infinity;
  for (const rung of rungs) {
    climbed.push(rung);
    const change =
      remainderOf(
        climbed.map(({ values }) => values[0]),
        rung.floor,
      ) + (rung.known ?? 0);
    error = change + rung.floor;
    if (error <= request.allowed(rung.values)[0] || change <= 2 * rung.floor) break;
  }
  const { values, report } = climbed[climbed.length - 1];
  return { estimate: { values, report, errors: [error] }, climbed };
}

/** One small step may be chance, so the step before it, shrunk at the rate seen so far, counts as well. */
function remainderOf(values: readonly Complex[], floor: number): number {
  const [last, before, earlier] = values
    .slice(1)
    .map((value, i) => value.sub(values[i]).abs())
    .reverse();
  if (before === undefined) return Infinity;
  if (Math.max(last, before) <= floor) return Math.max(last, before);
  const step = Math.max(
    last,
    before * (earlier === undefined ? 0.5 : Math.min(1, Math.max(0.05, before / earlier || 0))),
  );
  const rate = Math.min(0.9, earlier === undefined ? last / before : Math.sqrt(last / earlier));
  return step * Math.max(2, (2 * rate) / (1 - rate));
}

/** The rounding of t(k, k) by a scheme that does not trace it, from the half-shell K and its quadrature weights. */
export function roundingOf(request: Request, t: Complex, standing: Complex, weighted: number): number {
  const { wave, k } = request;
  const [noise] = wave.table(Float64Array.of(k)).noise;
  const damping = standing.abs() === 0 ? 1 : t.abs() / standing.abs();
  return 8 * noise * (damping * (1 + weighted)) ** 2 + 16 * Number.EPSILON * t.abs();
}
