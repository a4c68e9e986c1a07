import type { ResolvedCommon, SolverOutputBase } from "@eigenwave/core";

export const FINEST_MESH = 1e-18;
const COARSEST_MESH = 1e-7;

/** The phase error per cell that mostly leaves a result well inside `tolerance`. */
export function firstMeshTolerance(tolerance: number): number {
  return Math.min(Math.max(tolerance / 50, FINEST_MESH), COARSEST_MESH);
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
  for (let pass = 0, excess = excessOf(best); pass < 3 && excess > 1 && meshTolerance > FINEST_MESH; pass++) {
    meshTolerance = Math.max(meshTolerance / (30 * excess), FINEST_MESH);
    const finer = solve(meshTolerance);
    const gain = excessOf(finer) / excess;
    if (gain < 1) best = finer;
    if (!(gain < 0.7)) break;
    excess *= gain;
  }
  return best;
}
