import type { ResolvedCommon, SolverOutputBase } from "@eigenwave/core";

export const FINEST_MESH = 1e-18;
const COARSEST_MESH = 1e-7;
export const MAX_PASSES = 4;

/** The phase error per cell that mostly leaves a result well inside `tolerance`. */
export function firstMeshTolerance(tolerance: number): number {
  return Math.min(Math.max(tolerance / 50, FINEST_MESH), COARSEST_MESH);
}

/**
 * The tolerance of the next mesh, after one whose errors were `excess` times too large. A mesh can be far better than
 * was asked of it, so a step that gained nothing is followed by a long one.
 */
export function finerMeshTolerance(tolerance: number, excess: number, hasGained: boolean): number {
  return Math.max(tolerance / (hasGained ? 30 * Math.max(excess, 1) : 1e5), FINEST_MESH);
}

/** Solves on finer meshes for as long as the tolerance is missed and that helps, and keeps the best. */
export function onFinerMeshes<Output extends SolverOutputBase>(
  { tolerance, absoluteTolerance }: ResolvedCommon,
  solve: (meshTolerance: number) => Output,
): Output {
  const excessOf = ({ values }: Output): number =>
    values.reduce((worst, { value, imag = 0, error, imagError = 0, scale = Math.hypot(value, imag) }) => {
      const widthExcess = imagError === 0 ? 0 : imagError / (Math.max(tolerance, 1e-6) * Math.abs(imag));
      return Math.max(worst, error === 0 ? 0 : error / (tolerance * scale + absoluteTolerance), widthExcess);
    }, 0);
  let meshTolerance = firstMeshTolerance(tolerance);
  let best = solve(meshTolerance);
  let excess = excessOf(best);
  for (let pass = 0, stalls = 0; pass < MAX_PASSES && stalls < 2 && excess > 1 && meshTolerance > FINEST_MESH; pass++) {
    meshTolerance = finerMeshTolerance(meshTolerance, excess, stalls === 0);
    const finer = solve(meshTolerance);
    const finerExcess = excessOf(finer);
    if (!(finerExcess < 0.7 * excess)) stalls++;
    if (finerExcess < excess) [best, excess] = [finer, finerExcess];
  }
  return best;
}
