import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readAxes } from "../src/cli/sweep/axes";
import { failureLine, planOf } from "../src/cli/sweep/lines";
import { fileOutput } from "../src/cli/sweep/output";
import { folderWith } from "./run-cli";

// As on Windows, a handle that appends has no right to truncate.
vi.mock("node:fs/promises", async (original) => {
  const real = await original<typeof import("node:fs/promises")>();
  async function open(path, flags) {
    const handle = await real.open(path, flags);
    if (flags.startsWith("a")) handle.truncate = () => Promise.reject(new Error("EPERM: ftruncate"));
    return handle;
  }
  return { ...real, open };
});

test("a torn line is cut off where a file that appends cannot be truncated", async () => {
  const problem = { kind: "integral", integrand: "a*x", domain: [0, 1], parameters: { a: 1 } } as const;
  const plan = planOf(problem, readAxes(["a=1:2:2"], problem), undefined);
  const [first, second] = [0, 1].map((point) => failureLine(plan, point, "failed", "no"));
  const path = join(folderWith({ "out.jsonl": first + second.slice(0, 20) }), "out.jsonl");
  const output = await fileOutput(path, { plan, first: 0, end: 2 });
  await output.write(second);
  await output.close();
  expect(readFileSync(path, "utf8")).toBe(first + second);
});
