// The format of results.json, described in docs/benchmark.md. Stored files must open in every later release: a new
// field is optional, and a field whose meaning changes takes a new version and a conversion in `readResults`.
import { rename, writeFile } from "node:fs/promises";
import { loadData } from "@eigenwave/core/node";
import * as v from "valibot";
import { checked, InputError } from "./input";

export const FORMAT_VERSION = 1;

/** JSON has no Infinity. */
export const UNBOUNDED = Number.MAX_VALUE;

const amount = v.pipe(v.number(), v.minValue(0));
const measured = v.nullish(amount, null);
const text = v.optional(v.string());
const listOf = <Item extends v.GenericSchema>(item: Item): v.OptionalSchema<v.ArraySchema<Item, undefined>, () => []> =>
  v.optional(v.array(item), (): [] => []);

const outcome = v.object({
  status: v.picklist(["converged", "inaccurate", "answered", "failed", "timeout", "unsupported", "skipped"]),
  milliseconds: measured,
  evaluations: measured,
  error: measured,
  claimedError: measured,
  runs: v.optional(amount),
  underestimate: v.optional(amount),
  wrong: v.optional(v.boolean()),
  message: text,
});

const row = v.object({
  case: v.string(),
  solver: v.string(),
  tolerance: measured,
  size: v.optional(amount),
  ...outcome.entries,
});

const workloadRow = v.object({
  entry: v.string(),
  size: amount,
  peer: v.optional(v.boolean()),
  flops: v.optional(amount),
  ...outcome.entries,
});

const results = v.object({
  version: v.optional(v.literal(FORMAT_VERSION), FORMAT_VERSION),
  date: text,
  machine: v.object({
    cpu: text,
    cores: v.optional(amount),
    system: text,
    load: v.optional(amount),
    yardstick: v.optional(amount),
    software: v.optional(v.record(v.string(), v.string())),
  }),
  settings: v.optional(v.object({ arguments: v.array(v.string()), timeLimit: amount, budget: measured })),
  seconds: v.optional(amount),
  notes: listOf(v.string()),
  solvers: listOf(v.object({ id: v.string(), description: text, peer: v.optional(v.boolean()) })),
  cases: listOf(
    v.object({ id: v.string(), kind: v.string(), source: text, summary: text, uncertainty: v.optional(amount) }),
  ),
  rows: v.array(row),
  workloads: listOf(
    v.object({ id: v.string(), description: v.string(), sizeLabel: v.string(), rows: v.array(workloadRow) }),
  ),
});

export type Outcome = v.InferOutput<typeof outcome>;
export type Status = Outcome["status"];
export type Row = v.InferOutput<typeof row>;
export type WorkloadRow = v.InferOutput<typeof workloadRow>;
export type Results = v.InferOutput<typeof results>;
export type CaseRecord = Results["cases"][number];
export type WorkloadRecord = Results["workloads"][number];

export function unmeasured(status: Status, message?: string): Outcome {
  return { status, milliseconds: null, evaluations: null, error: null, claimedError: null, message };
}

export function hasAnswer({ status }: Outcome): boolean {
  return status === "converged" || status === "inaccurate" || status === "answered";
}

export async function readResults(path: string): Promise<Results> {
  const data = await loadData(path);
  if (v.is(v.object({ version: v.number() }), data) && data.version > FORMAT_VERSION) {
    throw new InputError(`${path} has format version ${data.version}; it needs a later eigenwave-bench than this one`);
  }
  return checked(results, data, `${path} is not a results.json of the benchmark`);
}

/** One row a line, so that stored files compare well. */
export function serialize({ rows, ...rest }: Results): string {
  const lines = rows.map((each) => `    ${JSON.stringify(each)}`).join(",\n");
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "rows": [\n${lines}\n  ]\n}\n`;
}

/** An earlier file, which may be the baseline, stays whole if the writing fails. */
export async function replaceFile(path: string, content: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, content);
  await rename(draft, path);
}
