// A worker's side: everything that runs a solver's or a plugin's code.
import { parentPort, workerData } from "node:worker_threads";
import { messageOf } from "@eigenwave/core/internal";
import { builtinPlugins, InterruptedError, isEigenwaveError } from "eigenwave";
import { loadRegistry } from "eigenwave/node";
import type { Catalogue, Job, Limits, Reply, Request, WorkerSetup } from "./measure/protocol";
import { timeSolver } from "./measure/solve-job";
import { timeWorkload } from "./measure/workload-job";
import { timePeer } from "./peers";
import { Python } from "./peers/python";
import { type Outcome, unmeasured } from "./results";

const setup: WorkerSetup = workerData;
const registry = await loadRegistry(builtinPlugins, { paths: setup.plugins });
const python = new Python(setup.python);

const reply = (message: Reply): void => parentPort?.postMessage(message);
const startClock = (): void => reply("timing");

function catalogue(): Catalogue {
  return {
    solvers: registry.solvers().sort((a, b) => b.priority - a.priority),
    faults: registry.faults.map(({ message }) => message),
  };
}

async function outcomeOf(job: Job, limits: Limits): Promise<Outcome> {
  try {
    if (job.type === "workload") return await timeWorkload(job, limits, python, startClock);
    if (job.type === "peer") return await timePeer(job, { limits, python, startClock });
    startClock();
    return timeSolver(registry, job, limits);
  } catch (error) {
    if (error instanceof InterruptedError) return unmeasured("timeout");
    const isRefusal = isEigenwaveError(error) && error.code === "unsupported";
    const cause = messageOf(error).replace(/^\S+ (does not support this problem|failed): /, "");
    return unmeasured(isRefusal ? "unsupported" : "failed", cause);
  }
}

parentPort?.on("message", async (request: Request) => {
  reply(request === "catalogue" ? catalogue() : await outcomeOf(request.job, request.limits));
});
