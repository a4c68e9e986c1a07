import type { RealFunction } from "@eigenwave/functions";
import type { Watch } from "./watch";

const EVALUATIONS_PER_CHECK = 256;

/** Counts the calls of a problem's functions. Through them it also stops a solver that has no checkpoints. */
export class Meter {
  evaluations = 0;
  /** The first place at which a function had no value, which is the likely cause if a solver then fails. */
  firstNaN: { readonly path: string; readonly x: number } | undefined;
  private untilCheck = EVALUATIONS_PER_CHECK;
  private watch: Watch | undefined;

  start(watch: Watch): void {
    this.evaluations = 0;
    this.firstNaN = undefined;
    this.watch = watch.canInterrupt ? watch : undefined;
  }

  /** Results evaluate functions long after the solve, when no time limit holds. */
  stop(): void {
    this.watch = undefined;
  }

  check(): void {
    this.watch?.check();
  }

  count(): void {
    this.evaluations++;
    if (this.watch === undefined || --this.untilCheck > 0) return;
    this.untilCheck = EVALUATIONS_PER_CHECK;
    this.watch.check();
  }

  /** A copy of `f`, with all its properties, whose calls are counted. */
  counted(f: RealFunction, path: string): RealFunction {
    const evaluate = (x: number): number => {
      this.count();
      const value = f(x);
      if (Number.isNaN(value) && Number.isFinite(x)) this.firstNaN ??= { path, x };
      return value;
    };
    return Object.assign(evaluate, f);
  }
}
