// Runs in a worker thread: solves a run of points, and returns their lines.
import { Console } from "node:console";
import { parentPort, workerData } from "node:worker_threads";
import { isEigenwaveError } from "@eigenwave/core";
import { messageOf } from "@eigenwave/core/internal";
import { openRegistry } from "../commands/shared";
import { withinTime } from "../time-limit";
import { problemAt, valuesAt } from "./axes";
import { emptyTally, failureLine, type Plan, resultLine, type Tally } from "./lines";

export interface WorkerSetup {
  readonly plan: Plan;
  readonly plugin: readonly string[] | undefined;
  readonly timeLimit: number | undefined;
  /** The messages of the plugins that the main thread left out. */
  readonly knownFaults: readonly string[];
}

export interface Batch {
  readonly text: string;
  readonly tally: Tally;
  readonly milliseconds: number;
  /** Why this thread cannot solve as the main thread would. */
  readonly fault?: string;
}

// The pool puts its own data first.
const { plan, plugin, timeLimit, knownFaults } = workerData[1] as WorkerSetup;
// What a plugin logs must not end up among the lines.
globalThis.console = new Console(process.stderr);
// The pool would wait for ever on a thread that ended itself.
process.exit = (code): never => {
  throw new Error(`it called process.exit(${code ?? ""})`);
};
// The registry notices a plugin that never loads when the thread falls idle, which an open port would prevent.
parentPort?.unref();
const registry = await openRegistry({ plugin });
parentPort?.ref();
const fault = registry.faults.find(({ message }) => !knownFaults.includes(message))?.message;

export default function solvePoints([first, count]: [number, number]): Batch {
  const started = performance.now();
  const tally = emptyTally();
  if (fault !== undefined) return { text: "", tally, milliseconds: 0, fault };
  let text = "";
  for (let point = first; point < first + count; point++) {
    try {
      const problem = problemAt(plan.problem, plan.axes, valuesAt(plan.axes, point));
      const result = withinTime(timeLimit, () => registry.solve(problem, { solver: plan.solver, timeLimit }));
      text += resultLine(plan, point, result);
      tally[result.status]++;
    } catch (error) {
      text += failureLine(plan, point, isEigenwaveError(error) ? error.code : "failed", messageOf(error));
      tally.failed++;
    }
  }
  return { text, tally, milliseconds: performance.now() - started };
}
