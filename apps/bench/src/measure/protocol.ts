// What the main thread and the workers say to each other.
import type { Fixture } from "@eigenwave/test-fixtures";
import type { Outcome } from "../results";

/** A solver of the registry, or a peer's. */
export interface Contestant {
  readonly id: string;
  readonly kinds: readonly string[];
  readonly description?: string;
  readonly priority?: number;
  readonly peer?: boolean;
  /** A peer has no tolerance; where it has a size, these are its ladder. */
  readonly sizes?: readonly number[];
}

export interface WorkerSetup {
  readonly plugins: readonly string[];
  readonly python?: string;
}

export type Job =
  | { readonly type: "solve"; readonly solver: string; readonly fixture: Fixture; readonly tolerance: number }
  | { readonly type: "peer"; readonly solver: string; readonly fixture: Fixture; readonly size?: number }
  | { readonly type: "workload"; readonly workload: string; readonly entry: string; readonly size: number };

/** In milliseconds. */
export interface Limits {
  /** For one run. */
  readonly timeLimit: number;
  /** Runs are repeated until this much time has gone. */
  readonly slice: number;
}

export interface Catalogue {
  /** By falling priority. */
  readonly solvers: readonly Contestant[];
  readonly faults: readonly string[];
}

export type Request = "catalogue" | { readonly job: Job; readonly limits: Limits };

/** `timing` says that the preparations are over, and starts the time limit. */
export type Reply = "timing" | Catalogue | Outcome;
