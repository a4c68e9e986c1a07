import type { Problem } from "@eigenwave/core";
import { loadProblem, loadTables, parseProblem } from "@eigenwave/core/node";
import { applyFlags, problemFlags } from "./problem-flags";

const ENOUGH_TO_REFUSE = 2 ** 29;

/** The problem in `file` (`-` for standard input) and in the flags, with its tables read. */
export async function readProblem(file: string | undefined, options: object): Promise<Problem> {
  const flags = problemFlags(options);
  if (file === undefined) return loadTables(applyFlags(undefined, flags));
  const problem = await (file === "-" ? readStandardInput() : loadProblem(file));
  return Object.keys(flags).length === 0 ? problem : loadTables(applyFlags({ ...problem }, flags));
}

async function readStandardInput(): Promise<Problem> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin) {
    chunks.push(chunk);
    bytes += chunk.length;
    // The parser refuses so much anyway, and an endless stream must not fill the memory first.
    if (bytes > ENOUGH_TO_REFUSE) break;
  }
  return parseProblem(Buffer.concat(chunks), { name: "standard input" });
}
