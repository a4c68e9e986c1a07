import { slowdownTest } from "../baseline";
import type { Lineup } from "../lineup";
import { describeMachine, yardstick } from "../machine";
import type { Options } from "../options";
import { type CaseRecord, FORMAT_VERSION, type Results } from "../results";
import { planRun } from "./plan";
import { Progress } from "./progress";
import { INTERRUPTED, OUT_OF_BUDGET, runSchedule } from "./schedule";
import { stored } from "./timing";

const LONGEST_FIELD = 100;
const YARDSTICK_INTERVAL = 3000;

function caseRecord({ id, problem, source, uncertainty }: Lineup["selection"]["cases"][number]): CaseRecord {
  const { kind, tolerance: _, ...fields } = problem;
  const parts = Object.entries(fields).map(([name, value]) => {
    const text = typeof value === "string" ? value : JSON.stringify(value).replaceAll('"', "");
    return `${name}: ${text.length > LONGEST_FIELD ? `${text.slice(0, LONGEST_FIELD)}…` : text}`;
  });
  return { id, kind, source, summary: parts.join("; "), uncertainty };
}

/** Measures until all is done, the budget is spent or `signal` aborts. */
export async function measureAll(
  { selection, notes, software, hasPython, createWorker }: Lineup,
  options: Options,
  { args, baseline, signal }: { args: readonly string[]; baseline: Results | undefined; signal: AbortSignal },
): Promise<Results> {
  const plan = planRun(selection, options.tolerances, { peers: options.peers === true, python: hasPython });
  const machine = { ...describeMachine(), yardstick: stored(yardstick()) };
  machine.software = { ...machine.software, ...software };
  const results: Results = {
    version: FORMAT_VERSION,
    date: new Date().toISOString(),
    machine,
    settings: {
      arguments: [...args],
      timeLimit: options.timeout,
      budget: options.budget < Infinity ? options.budget : null,
    },
    seconds: 0,
    notes: [...notes],
    solvers: selection.solvers.map(({ id, description, peer }) => ({ id, description, peer })),
    cases: selection.cases.map(caseRecord),
    rows: plan.rows,
    workloads: plan.workloads,
  };

  const budget = 1000 * options.budget;
  const lanes = plan.lanes.map((lane) => ({ ...lane, worker: createWorker() }));
  const progress = new Progress();
  const start = performance.now();
  let nextYardstick = start;
  let isStopped = signal.aborted;
  const stop = (): void => {
    isStopped = true;
    for (const { worker } of lanes) worker.close();
  };
  const timer = budget < Infinity ? setTimeout(stop, budget) : undefined;
  signal.addEventListener("abort", stop);
  try {
    await runSchedule(lanes, {
      timeLimit: 1000 * options.timeout,
      budget,
      now: () => performance.now(),
      isStopped: () => isStopped,
      isSuspect: baseline === undefined ? () => false : slowdownTest(results, baseline),
      onProgress(fraction, job) {
        const now = performance.now();
        progress.show(Math.max(fraction, (now - start) / budget), job);
        if (now < nextYardstick) return;
        nextYardstick = now + YARDSTICK_INTERVAL;
        machine.yardstick = Math.min(machine.yardstick, stored(yardstick()));
      },
    });
  } finally {
    clearTimeout(timer);
    stop();
    progress.close();
  }
  for (const { row } of lanes.flatMap(({ ladders }) => ladders.flat())) {
    if (row.status === "skipped") row.message ??= signal.aborted ? INTERRUPTED : OUT_OF_BUDGET;
  }
  if (signal.aborted) results.notes.push("The run was interrupted, so times had fewer repeats.");
  results.seconds = stored((performance.now() - start) / 1000);
  return results;
}
