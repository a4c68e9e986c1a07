// Every measurement of a run, each with the row that it will fill.
import type { Fixture } from "@eigenwave/test-fixtures";
import { type Outcome, type Row, unmeasured, type WorkloadRecord, type WorkloadRow } from "../results";
import type { Selection } from "../selection";
import type { Workload } from "../workloads/workload";
import type { Contestant, Job } from "./protocol";

export interface Step<R extends Outcome = Outcome> {
  readonly job: Job;
  readonly row: R;
}

/** One solver on one case, or one entry of a workload, at rising cost. */
export type Ladder<R extends Outcome = Outcome> = readonly Step<R>[];

export interface Plan {
  /** The ladders of each worker: one worker for each solver and each workload. */
  readonly lanes: readonly (readonly Ladder[])[];
  readonly rows: Row[];
  readonly workloads: WorkloadRecord[];
}

export interface Available {
  readonly peers: boolean;
  readonly python: boolean;
}

function caseLadder(
  { id: solver, peer, sizes }: Contestant,
  fixture: Fixture,
  tolerances: readonly number[],
): Ladder<Row> {
  const row = (setting: Pick<Row, "tolerance" | "size">): Row => ({
    case: fixture.id,
    solver,
    ...setting,
    ...unmeasured("skipped"),
  });
  return peer
    ? (sizes ?? [undefined]).map((size) => ({
        job: { type: "peer", solver, fixture, size },
        row: row({ tolerance: null, size }),
      }))
    : tolerances.map((tolerance) => ({ job: { type: "solve", solver, fixture, tolerance }, row: row({ tolerance }) }));
}

function workloadLadders(workload: Workload, available: Available): Ladder<WorkloadRow>[] {
  return workload.entries.flatMap((entry) => {
    const peer = "setup" in entry || entry.peer;
    if ((peer && !available.peers) || ("setup" in entry && !available.python)) return [];
    const ladder = workload.sizes.map(
      (size): Step<WorkloadRow> => ({
        job: { type: "workload", workload: workload.id, entry: entry.name, size },
        row: { entry: entry.name, size, peer, flops: workload.flops?.(size), ...unmeasured("skipped") },
      }),
    );
    return [ladder];
  });
}

const rowsOf = <R extends Outcome>(ladders: readonly Ladder<R>[]): R[] => ladders.flat().map(({ row }) => row);

export function planRun(selection: Selection, tolerances: readonly number[], available: Available): Plan {
  // A solver that cannot visit every case in its time sees the tagged ones, which tell most.
  const cases = selection.cases.toSorted((a, b) => Number(b.tags !== undefined) - Number(a.tags !== undefined));
  const solverLanes = selection.solvers.map((solver) =>
    cases
      .filter(({ problem }) => solver.kinds.includes(problem.kind))
      .map((each) => caseLadder(solver, each, tolerances)),
  );
  const workloadLanes = selection.workloads.map((workload) => workloadLadders(workload, available));
  return {
    lanes: [...solverLanes, ...workloadLanes],
    rows: rowsOf(solverLanes.flat()),
    workloads: selection.workloads.map(({ id, description, sizeLabel }, place) => ({
      id,
      description,
      sizeLabel,
      rows: rowsOf(workloadLanes[place]),
    })),
  };
}
