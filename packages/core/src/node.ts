import type { Problem } from "./problem";

/** Reads a JSON or YAML problem file, with the tables that it names. `solve` validates the rest. */
export declare function loadProblem(path: string): Promise<Problem>;
/** The same for text or bytes, such as standard input. Tables are found from `folder`, by default the current one. */
export declare function parseProblem(
  source: string | Uint8Array,
  options?: { folder?: string; name?: string },
): Promise<Problem>;
/** Replaces each `{"table": file}` by the file's points, for a problem that was built in code. */
export declare function loadTables(problem: unknown, folder?: string): Promise<Problem>;
