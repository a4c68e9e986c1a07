import { Worker } from "node:worker_threads";
import { messageOf } from "@eigenwave/core/internal";
import { type Outcome, unmeasured } from "../results";
import type { Catalogue, Job, Limits, Reply, Request, WorkerSetup } from "./protocol";

/** For loading plugins and building input, in milliseconds. */
const PREPARATION_LIMIT = 30_000;
/** How long a solver has to heed its time limit before its thread is ended. */
const GRACE = 300;
const HEAP_MEGABYTES = 2048;

/** The main thread's side of a worker. The thread starts on demand, and again after it was ended or crashed. */
export class BenchWorker {
  private thread: Worker | undefined;
  private readonly script: URL;
  private readonly setup: WorkerSetup;

  constructor(script: URL, setup: WorkerSetup) {
    this.script = script;
    this.setup = setup;
  }

  async catalogue(): Promise<Catalogue> {
    const reply = await this.ask<Catalogue>("catalogue", 0);
    if ("solvers" in reply) return reply;
    throw new Error(`the plugins did not load: ${reply.message ?? `it took over ${PREPARATION_LIMIT / 1000} s`}`);
  }

  /** `patience` is when the thread is ended by force, which may be later than the limit that the solver is told. */
  time(job: Job, limits: Limits, patience: number): Promise<Outcome> {
    return this.ask<Outcome>({ job, limits }, patience + limits.slice + GRACE);
  }

  close(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }

  private start(): Worker {
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MEGABYTES };
    const thread = new Worker(this.script, { workerData: this.setup, resourceLimits, stdout: true, stderr: true });
    // What a plugin logs would be repeated thousands of times.
    for (const stream of [thread.stdout, thread.stderr]) stream.resume();
    const forget = (): void => {
      if (this.thread === thread) this.thread = undefined;
    };
    return thread.on("error", forget).on("exit", forget);
  }

  private ask<T extends Reply>(request: Request, patience: number): Promise<T | Outcome> {
    this.thread ??= this.start();
    const { thread } = this;
    return new Promise((resolve) => {
      const finish = (reply: T | Outcome): void => {
        clearTimeout(timer);
        thread.off("message", onMessage).off("error", onError).off("exit", onExit);
        resolve(reply);
      };
      const onTimeout = (): void => {
        this.close();
        finish(unmeasured("timeout"));
      };
      const onMessage = (reply: T): void => {
        if (reply !== "timing") finish(reply);
        else {
          clearTimeout(timer);
          timer = setTimeout(onTimeout, patience);
        }
      };
      const onError = (error: unknown): void => finish(unmeasured("failed", `the worker crashed: ${messageOf(error)}`));
      const onExit = (code: number): void => finish(unmeasured("failed", `the worker exited with status ${code}`));
      let timer = setTimeout(onTimeout, PREPARATION_LIMIT + patience);
      thread.on("message", onMessage).on("error", onError).on("exit", onExit).postMessage(request);
    });
  }
}
