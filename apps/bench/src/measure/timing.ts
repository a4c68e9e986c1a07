import { type Outcome, UNBOUNDED, unmeasured } from "../results";

export interface Timing<T> {
  /** Of the fastest run. */
  readonly milliseconds: number;
  readonly runs: number;
  /** Of the first run. */
  readonly output: T;
}

const MOST_RUNS = 100_000;

/** Calls `run` once, and again for as long as another call fits into `slice` milliseconds. */
export function fastest<T>(run: (isFirst: boolean) => T, slice: number): Timing<T> {
  const start = performance.now();
  const output = run(true);
  let milliseconds = performance.now() - start;
  let runs = 1;
  for (; runs < MOST_RUNS; runs++) {
    const before = performance.now();
    if (before + milliseconds > start + slice) break;
    run(false);
    milliseconds = Math.min(milliseconds, performance.now() - before);
  }
  return { milliseconds, runs, output };
}

/** A measurement as it is stored: finite, and to four digits. */
export function stored(value: number): number {
  return Math.abs(value) < 1e300 ? Number(Math.abs(value).toPrecision(4)) : UNBOUNDED;
}

/** The outcome of code that makes no claim about its own accuracy. */
export function answered({ milliseconds, runs }: Timing<unknown>, error: number | undefined): Outcome {
  const measured = { milliseconds: stored(milliseconds), runs, error: error === undefined ? null : stored(error) };
  return { ...unmeasured("answered"), ...measured };
}
