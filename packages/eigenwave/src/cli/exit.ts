import { isEigenwaveError, type ResultBase } from "@eigenwave/core";

export const EXIT = { converged: 0, failed: 1, invalid: 2, inaccurate: 3 } as const;

export function exitStatusOfError(error: unknown): number {
  return isEigenwaveError(error) && error.code !== "failed" ? EXIT.invalid : EXIT.failed;
}

/** The status of the best result. */
export function exitStatusOfResults(results: readonly ResultBase[]): number {
  if (results.length === 0) return EXIT.failed;
  return results.some(({ status }) => status === "converged") ? EXIT.converged : EXIT.inaccurate;
}
