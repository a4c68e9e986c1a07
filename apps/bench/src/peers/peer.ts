import type { Fixture } from "@eigenwave/test-fixtures";
import { createRegistry, EigenwaveError, type Kind, type Problem, type ResolvedProblem, type Solver } from "eigenwave";
import type { Contestant, Limits } from "../measure/protocol";
import type { Timing } from "../measure/timing";
import type { Python } from "./python";

export interface PeerValue {
  readonly value: number;
  readonly imag?: number;
}

export interface PeerContext {
  readonly limits: Limits;
  readonly python: Python;
  /** To be called before timing JavaScript; Python has a clock of its own. */
  readonly startClock: () => void;
}

/** Another project's way to solve some cases. Reading the problem and building its input are not timed. */
export interface Peer extends Contestant {
  readonly peer: true;
  readonly needsPython: boolean;
  time(fixture: Fixture, size: number, context: PeerContext): Promise<Timing<readonly PeerValue[]>>;
}

export const refusal = (reason: string): EigenwaveError => new EigenwaveError("unsupported", reason);

/** The problem as a solver with these features would receive it. Throws the refusal that such a solver would get. */
export function resolvedProblem<K extends Kind>(problem: Problem, kind: K, features: string[]): ResolvedProblem<K> {
  let resolved: ResolvedProblem<K> | undefined;
  const reader: Solver<K> = {
    id: "peer/reader",
    kinds: [kind],
    features,
    supports(given) {
      resolved = given;
      return true;
    },
    solve() {
      throw refusal("it only reads problems");
    },
  };
  const registry = createRegistry([{ name: "peer", solvers: [reader] }]);
  const [{ reason = "" }] = registry.explain({ ...problem, solver: undefined, options: undefined }).solvers;
  if (resolved === undefined) throw refusal(reason);
  return resolved;
}
