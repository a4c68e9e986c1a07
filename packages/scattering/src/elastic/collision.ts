// One energy of a problem: runs a method on any of its partial waves, and gathers the doubts.
import type { ResolvedScattering, SolverContext, WaveReport } from "@eigenwave/core";
import { withCheckpoint } from "@eigenwave/core-linalg";
import type { Complex } from "@eigenwave/math";
import { Effort } from "../effort";
import { Interaction } from "../waves/interaction";
import { extrapolated, firstCutoff } from "./extrapolation";
import type { Estimate, Method, MethodAt, Request } from "./method";

const SAMPLED_WAVES = 6;

export type Goal = Pick<Request, "pairs" | "allowed" | "precision">;

/** What the options of every momentum-space solver hold. */
export type ElasticContext = SolverContext<{ readonly effort: number }>;

export class Collisions {
  readonly interaction: Interaction;
  readonly doubts = new Set<string>();
  readonly effort: Effort;

  constructor(
    private readonly problem: ResolvedScattering,
    private readonly context: ElasticContext,
    private readonly methodAt: MethodAt,
    waves = 1,
  ) {
    this.effort = new Effort(problem.tolerance, context.options.effort, waves);
    this.interaction = new Interaction(problem, this.effort, context.checkpoint);
  }

  wavenumber(energy: number): number {
    return Math.sqrt(energy / this.problem.kinetic);
  }

  /** A solver for the partial waves at one energy. `ls` are those that matter. */
  at(energy: number, ls: readonly number[]): (l: number, goal: Goal) => Estimate {
    const k = this.wavenumber(energy);
    const stride = Math.ceil(ls.length / SAMPLED_WAVES);
    const method = this.methodAt(k, () => ls.filter((_, i) => i % stride === 0).map((l) => this.interaction.wave(l)));
    return (l, goal) => {
      const estimate = withCheckpoint(this.context.checkpoint, () => this.solve(method, l, k, goal));
      if (estimate.doubt !== undefined) this.doubts.add(estimate.doubt);
      return { ...estimate, report: { l, energy, ...estimate.report } };
    };
  }

  private solve(method: Method, l: number, k: number, goal: Goal): Estimate {
    const { interaction, context, effort } = this;
    const place = `in the partial wave l = ${l}`;
    const checkpoint = (): void => {
      effort.require(0, place);
      context.checkpoint();
    };
    const requestFor = (isBanded: boolean): Request => {
      const wave = interaction.wave(l, isBanded);
      for (const doubt of wave.doubts) this.doubts.add(doubt);
      return { ...goal, wave, k, effort, checkpoint };
    };
    const converge = (): Estimate => {
      const { cutoffs } = interaction;
      const first = cutoffs && firstCutoff(cutoffs, goal.pairs);
      return cutoffs && first
        ? extrapolated(method, requestFor(true), cutoffs, first)
        : method.converge(requestFor(false));
    };
    if (method.fixed === undefined) return converge();
    const converged = method.measure === false ? undefined : converge();
    // A size that the user has fixed is not held to the limit.
    const { spent } = effort;
    const { values, report, doubt } = method.fixed(
      { ...requestFor(false), checkpoint: () => context.checkpoint() },
      converged,
    );
    effort.spent = spent;
    const errors = values.map((value, i) =>
      converged ? value.sub(converged.values[i]).abs() + converged.errors[i] : Infinity,
    );
    return { values, report, errors, doubt: doubt ?? converged?.doubt };
  }
}

/** The report as a result shows it. `shown` turns one iterate into the result's own values. */
export function reportOf({ report }: Estimate, shown: (values: readonly Complex[]) => readonly Complex[]): WaveReport {
  const { iterates, ...rest } = report;
  return { ...(rest as WaveReport), ...(iterates && { iterates: iterates.map((values) => shown(values).map(plain)) }) };
}

export function plain({ re, im }: Complex): { re: number; im: number } {
  return { re, im };
}
