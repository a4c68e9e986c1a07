import { fixtures } from "@eigenwave/test-fixtures";
import { loadCases } from "./case-files";
import { InputError } from "./input";
import { BenchWorker } from "./measure/bench-worker";
import type { Options } from "./options";
import { PEERS } from "./peers";
import { mlMatrixVersion } from "./peers/matrices";
import { findSciPy } from "./peers/python";
import { type Selection, select } from "./selection";
import { WORKLOADS } from "./workloads";

/** What is to be measured, and with what. */
export interface Lineup {
  readonly selection: Selection;
  /** What could not take part. */
  readonly notes: readonly string[];
  /** The peers' versions. */
  readonly software: Readonly<Record<string, string>>;
  readonly hasPython: boolean;
  readonly createWorker: () => BenchWorker;
}

export async function lineUp(options: Options, workerScript: URL, warn: (note: string) => void): Promise<Lineup> {
  const scipy = options.peers ? findSciPy(options.python) : undefined;
  if (options.python !== undefined && scipy === undefined) {
    throw new InputError(`--python "${options.python}" does not run, or cannot import SciPy`);
  }
  const createWorker = (): BenchWorker =>
    new BenchWorker(workerScript, { plugins: options.plugin ?? [], python: scipy?.python });
  const scout = createWorker();
  const { solvers, faults } = await scout.catalogue().finally(() => scout.close());

  const notes = [...faults];
  if (options.peers && scipy === undefined) {
    notes.push("SciPy is left out: no Python that has it was found. Install python3-scipy, or give --python.");
  }
  notes.forEach(warn);

  const peers = options.peers ? PEERS.filter(({ needsPython }) => scipy !== undefined || !needsPython) : [];
  const solvedKinds = new Set(solvers.flatMap(({ kinds }) => kinds));
  const cases = options.files.length > 0 ? await loadCases(options.files, solvedKinds) : fixtures;
  const selection = select({ solvers: [...solvers, ...peers], cases, workloads: WORKLOADS }, options);
  const software = options.peers ? { "ml-matrix": mlMatrixVersion(), ...scipy?.versions } : {};
  return { selection, notes, software, hasPython: scipy !== undefined, createWorker };
}
