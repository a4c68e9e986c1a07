import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The path of a temporary file with this content. */
export function fileWith(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "eigenwave-bench-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, name),
    typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
  );
  return join(folder, name);
}

export const row = (fields) => ({
  case: "a",
  solver: "x/one",
  tolerance: 1e-8,
  status: "converged",
  milliseconds: 1,
  evaluations: 100,
  error: 1e-10,
  claimedError: 1e-9,
  runs: 5,
  ...fields,
});

export const resultsOf = (rows, fields) => ({
  version: 1,
  machine: {},
  notes: [],
  solvers: [],
  cases: [...new Set(rows.map((each) => each.case))].map((id) => ({ id, kind: "integral" })),
  rows,
  workloads: [],
  ...fields,
});
