// What the marching schemes have in common, and the loop that takes one from a local tolerance to a global one.
import { EigenwaveError, type MarchingStep, type SolverContext } from "@eigenwave/core";
import type { Coefficient } from "./coefficient";
import type { Route } from "./route";
import type { Wave } from "./wave";

export interface Course {
  readonly coefficient: Coefficient;
  readonly route: Route;
  readonly start: Wave;
  /** Where the solution is wanted, in the order of travel. */
  readonly points: ArrayLike<number>;
}

export type Context = Pick<SolverContext, "checkpoint" | "countEvaluations">;

export class StepLog {
  readonly counts: Record<string, number> = { rejected: 0 };
  readonly steps: MarchingStep[] | undefined;
  /** Roughly ∫ √|Q| dx, from a march of high order. */
  phase = 0;

  constructor(keepsSteps = false) {
    this.steps = keepsSteps ? [] : undefined;
  }

  accept(from: number, to: number, method: string, estimate: number): void {
    this.counts[method] = (this.counts[method] ?? 0) + 1;
    this.steps?.push({ from, to, method, estimate });
  }

  reject(): void {
    this.counts.rejected++;
  }
}

/** Gives the wave at each point, with its global error. */
export type March = (course: Course, log: StepLog) => Wave[];

export interface Scheme {
  at(localTolerance: number): March;
  /** A march whose error is only rounding, which no tolerance improves on. */
  readonly ideal?: March;
  /** The local tolerance that is likely to give this global error. */
  firstTolerance(tolerance: number): number;
  /** The global error goes as about this power of the local tolerance. */
  readonly errorPower: number;
  /** The most times to march. */
  readonly passes: number;
}

/** The march needs more steps than any solve may take. */
export class TooManySteps extends EigenwaveError {
  constructor(limit: number, x?: number) {
    super("failed", x === undefined ? `it would take over ${limit} steps` : `${limit} steps reached only x = ${x}`);
  }
}

export const FINEST_TOLERANCE = 1e-16;

/** Repeats `run` with finer local tolerances until its `excess`, the largest error over the error allowed, is 1 or less. */
export function refined<Outcome extends { readonly excess: number }>(
  scheme: Scheme,
  tolerance: number,
  run: (march: March) => Outcome,
): Outcome {
  let local = scheme.firstTolerance(tolerance);
  let best = run(scheme.at(local));
  const goal = scheme.ideal ? Math.max(1, 3 * run(scheme.ideal).excess) : 1;
  let hasStalled = false;
  for (let pass = 1; pass < scheme.passes && best.excess > goal && local > FINEST_TOLERANCE; pass++) {
    const factor = Math.min(
      Math.max(((3 * best.excess) / goal) ** (-1 / scheme.errorPower), 1e-4),
      hasStalled ? 0.02 : 0.1,
    );
    local = Math.max(local * factor, FINEST_TOLERANCE);
    try {
      const next = run(scheme.at(local));
      hasStalled = next.excess > best.excess / 2;
      if (next.excess < best.excess) best = next;
    } catch (error) {
      if (error instanceof TooManySteps) break;
      throw error;
    }
  }
  return best;
}

interface Tolerances {
  readonly tolerance: number;
  readonly absoluteTolerance: number;
}

/** An error over the error allowed. */
export function excessOf(error: number, size: number, { tolerance, absoluteTolerance }: Tolerances): number {
  return error === 0 ? 0 : error / (tolerance * size + absoluteTolerance);
}
