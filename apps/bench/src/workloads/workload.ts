/** A timing that is no reference case: some entries doing the same work, at rising sizes. */
export interface Workload {
  /** For `--workload` and for stored results, so it must not change. */
  readonly id: string;
  /** The figure's caption: what is computed, and against what `error` is measured. */
  readonly description: string;
  /** The title of the horizontal axis. */
  readonly sizeLabel: string;
  /** Rising. An entry that runs out of time is spared the larger ones. */
  readonly sizes: readonly number[];
  /** The count of floating-point operations, if the report is to give GFLOP/s. */
  flops?(size: number): number;
  readonly entries: readonly (ScriptEntry | PythonEntry)[];
}

export interface ScriptEntry {
  readonly name: string;
  /** Another project's code, which runs only with `--peers`. */
  readonly peer?: boolean;
  /** Builds the input, untimed. */
  prepare(size: number): Timed | Promise<Timed>;
}

export interface Timed<Output = unknown> {
  /** What is timed. It is called many times, so it must leave its input as it was. */
  run(): Output;
  /** The relative error of what `run` returned; untimed. */
  error?(output: Output): number;
  /** A few words to stand beside the time, such as the size of a mesh. */
  readonly note?: string;
}

/** Runs only with `--peers`, where SciPy is installed. */
export interface PythonEntry {
  readonly name: string;
  /** Statements that build the input, untimed. They see the size as `n`, and `np`, `scipy` and a seeded `rng`. */
  readonly setup: string;
  /** The expression that is timed. */
  readonly run: string;
  /** An expression in `output` for the relative error; untimed. */
  readonly error?: string;
}
