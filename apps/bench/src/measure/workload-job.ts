import type { Python } from "../peers/python";
import type { Outcome } from "../results";
import { WORKLOADS } from "../workloads";
import type { Job, Limits } from "./protocol";
import { answered, fastest } from "./timing";

export async function timeWorkload(
  { workload, entry: name, size }: Job & { type: "workload" },
  limits: Limits,
  python: Python,
  startClock: () => void,
): Promise<Outcome> {
  const entry = WORKLOADS.find(({ id }) => id === workload)?.entries.find((each) => each.name === name);
  if (entry === undefined) throw new Error(`the workload ${workload} has no entry ${name}`);
  if ("setup" in entry) {
    const task = { variables: { n: size }, setup: entry.setup, run: entry.run, report: entry.error };
    const timing = await python.time<number | null>(task, limits);
    return answered(timing, timing.output ?? undefined);
  }
  const timed = await entry.prepare(size);
  startClock();
  const timing = fastest(() => timed.run(), limits.slice);
  return { ...answered(timing, timed.error?.(timing.output)), ...(timed.note && { message: timed.note }) };
}
