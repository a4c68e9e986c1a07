// What the Lanczos and Arnoldi solvers share.
import { EigenwaveError } from "@eigenwave/core";
import type { KrylovSearch, SearchSettings } from "../krylov/search";

export interface KrylovSolverOptions {
  readonly basisSize: number | undefined;
  readonly maxRestarts: number;
}

/** Starts a search with the user's options, and counts its work. */
export type Searcher = (
  settings: Omit<SearchSettings, "maxRestarts" | "basisSize">,
  mostRestarts?: number,
) => KrylovSearch;

/** More eigenvalues than this at once, and the dense solver is the better one. */
export const MAX_COUNT = 500;
/** Copies of a multiple eigenvalue that a search may find beyond those wanted. */
const MAX_SURPLUS = 300;

export const UNCOUNTED =
  "That no eigenvalue is missing was checked by fresh starts of the iteration, which is strong evidence but no proof.";

/** A rank in a gap wider than `resolution`, below which lie at least `count` eigenvalues, all of them found. */
function cutOf(search: KrylovSearch, count: number, resolution: number): number | undefined {
  const { frontier } = search;
  if (frontier === Infinity) return Infinity;
  const ranks = search.ranks();
  let best: { cut: number; gap: number } | undefined;
  for (let i = count; ranks[i] <= frontier; i++) {
    const gap = ranks[i] - ranks[i - 1];
    if (gap > (best?.gap ?? resolution + 1e-9 * Math.abs(ranks[i]))) best = { cut: ranks[i] - gap / 2, gap };
  }
  return best?.cut;
}

/** Searches until there is such a rank. Undefined if the iteration does not converge. */
export function searchToCut(search: KrylovSearch, count: number, resolution: number): number | undefined {
  if (count > 2 * MAX_COUNT)
    throw new EigenwaveError("failed", `${count} eigenvalues are too many for a Krylov method`);
  const isDone = search.runUntil(count, () => cutOf(search, count, resolution) !== undefined, count + MAX_SURPLUS);
  if (isDone || !search.converged) return isDone ? cutOf(search, count, resolution) : undefined;
  throw new EigenwaveError(
    "failed",
    `an eigenvalue has more than ${MAX_SURPLUS} copies or close neighbours; try core-linalg/dense`,
  );
}

export function notConverged(): EigenwaveError {
  return new EigenwaveError("failed", "the iteration did not converge; try a larger basisSize or maxRestarts");
}
