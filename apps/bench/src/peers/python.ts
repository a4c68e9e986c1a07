import { type ChildProcessByStdio, spawn, spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { InterruptedError } from "eigenwave";
import type { Limits } from "../measure/protocol";
import type { Timing } from "../measure/timing";

/** Python source, run by python/timer.py. */
export interface PythonTask {
  readonly variables: object;
  readonly setup: string;
  readonly run: string;
  /** An expression in `output`, whose value comes back as JSON. */
  readonly report?: string;
}

// Debian's python3-scipy is for the system's Python, which a version manager may hide.
const CANDIDATES = ["python3", "/usr/bin/python3", "python"];
const THREAD_SETTINGS = ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"];
const GRACE_MILLISECONDS = 300;

function timerArguments(): string[] {
  const manifest = createRequire(import.meta.url).resolve("@eigenwave/bench/package.json");
  return ["-B", join(dirname(manifest), "python", "timer.py")];
}

export function findSciPy(given: string | undefined): { python: string; versions: Record<string, string> } | undefined {
  for (const python of given === undefined ? CANDIDATES : [given]) {
    const { status, stdout } = spawnSync(python, [...timerArguments(), "--versions"], {
      encoding: "utf8",
      timeout: 20_000,
    });
    if (status === 0 && stdout.startsWith("{")) return { python, versions: JSON.parse(stdout) };
  }
  return undefined;
}

interface Running {
  readonly child: ChildProcessByStdio<Writable, Readable, null>;
  readonly lines: AsyncIterator<string>;
}

/** One Python process on one thread, started on demand and kept, so that its start is not timed. */
export class Python {
  private running: Running | undefined;
  private readonly executable: string;

  constructor(executable = CANDIDATES[0]) {
    this.executable = executable;
  }

  async time<T>(task: PythonTask, { timeLimit, slice }: Limits): Promise<Timing<T>> {
    this.running ??= this.start();
    const { child, lines } = this.running;
    const nextReply = async (): Promise<Timing<T>> => {
      const { done, value } = await lines.next();
      if (done) {
        this.running = undefined;
        throw child.killed ? new InterruptedError("time-limit", "Python ran out of time") : new Error("Python ended");
      }
      const reply = JSON.parse(value);
      if (reply.failure !== undefined) throw new Error(reply.failure);
      return reply;
    };
    child.stdin.write(`${JSON.stringify({ ...task, slice })}\n`);
    // The first reply says that the setup is done.
    await nextReply();
    const timer = setTimeout(() => child.kill("SIGKILL"), timeLimit + slice + GRACE_MILLISECONDS);
    return nextReply().finally(() => clearTimeout(timer));
  }

  /** Python also ends by itself once its thread has, and its input with it. */
  close(): void {
    this.running?.child.kill();
    this.running = undefined;
  }

  private start(): Running {
    const env = { ...process.env, ...Object.fromEntries(THREAD_SETTINGS.map((name) => [name, "1"])) };
    const child = spawn(this.executable, timerArguments(), { env, stdio: ["pipe", "pipe", "ignore"] });
    // Either fault also ends the output, where it is reported.
    for (const source of [child, child.stdin]) source.on("error", () => {});
    return { child, lines: createInterface(child.stdout)[Symbol.asyncIterator]() };
  }
}
