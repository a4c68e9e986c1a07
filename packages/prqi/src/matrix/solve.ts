// `matrix-eigen` with a start: the iteration, then proof of which eigenvalue it found and how well.
import type { DenseMatrix, ResolvedMatrixEigen, SolverContext, SolverOutput } from "@eigenwave/core";
import { withCheckpoint } from "@eigenwave/core-linalg";
import {
  asColumn,
  asVector,
  type Count,
  hermitianSpectrum,
  Inertia,
  isAffordable,
  type Metric,
  metricOf,
  report,
  type Spectrum,
  type Task,
  taskOf,
} from "@eigenwave/core-linalg/internal";
import { follow, type Outcome, type Settings } from "./follow";
import { pencilSystem } from "./system";

export type MatrixOptions = Pick<Settings, "gamma" | "residualNorm" | "maxIterations">;

/** An iteration that ends a right angle's half from the start, to within this, has not chosen. */
const TIE = 1e-6;
const SHRINKAGE = 16;

/** Counts on either side of the value, as wide apart as a few tries find them with no other eigenvalue between. */
function surround(inertia: Inertia, { last }: Outcome, size: number): [Count, Count] | undefined {
  if (!isAffordable(inertia.ordering)) return undefined;
  const least = Math.max(inertia.resolution, 4 * last.residual);
  let found: [Count, Count] | undefined;
  // Not a round fraction, which may be an eigenvalue of a leading block.
  for (let radius = Math.max(least, inertia.bound / (4.0871 * size)); ; radius = Math.max(least, radius / SHRINKAGE)) {
    const [low, high] = [inertia.at(last.value - radius), inertia.at(last.value + radius)];
    if (Math.max(low.slack, high.slack) < radius / 2 && high.count > low.count) {
      found = [low, high];
      if (high.count === low.count + 1) break;
    }
    if (radius === least) break;
  }
  return found;
}

interface Located {
  readonly spectrum: Spectrum;
  readonly hasIndex: boolean;
}

function locate(task: Task, metric: Metric, outcome: Outcome): Located {
  const { matrix, mass, size } = task.pencil;
  const { value, residual, vector } = outcome.last;
  const inertia = new Inertia(matrix, mass, metric);
  const counts = surround(inertia, outcome, size);
  const vectors = asColumn(vector);
  if (counts && counts[1].count === counts[0].count + 1) {
    const [low, high] = counts;
    const below = low.count === 0 ? -Infinity : low.x + low.slack;
    const above = high.count === size ? Infinity : high.x - high.slack;
    const spectrum = hermitianSpectrum(
      task,
      metric,
      { values: Float64Array.of(value), vectors, below, above },
      low.count,
    );
    if (spectrum.estimates[0].error < Infinity) return { spectrum, hasIndex: true };
  }
  // The vector lies within an angle asin(r/δ) of the eigenvectors within δ, which so hold half of the start.
  const margin = Math.PI / 4 - outcome.angle;
  const reach = (residual + inertia.resolution / 4) / (margin > TIE ? Math.sin(margin) : 1);
  const width = counts ? counts[1].x - counts[0].x : Infinity;
  const hasIndex = width <= Math.max(reach, 4 * inertia.resolution, task.allowance(Math.abs(value)));
  const members = counts ? counts[1].count - counts[0].count : 0;
  const warning = hasIndex
    ? `${members} eigenvalues lie too close to be told apart; the index is that of the lowest.`
    : "The eigenvalue could not be parted from its neighbours by counting, so it has no index.";
  const spectrum = {
    estimates: [{ re: value, im: 0, error: hasIndex ? Math.max(reach, width) : reach, column: 0 }],
    firstIndex: counts?.[0].count ?? 0,
    below: value,
    above: value,
    vectors: () => vectors,
    warnings: outcome.converged ? [warning] : [],
  };
  return { spectrum, hasIndex };
}

function doubtsOf({ converged, angle, history }: Outcome): string[] {
  if (!converged) return [`The iteration did not settle on an eigenvector in ${history.length - 1} steps.`];
  if (angle < Math.PI / 4 - TIE) return [];
  const degrees = ((angle * 180) / Math.PI).toFixed(0);
  return [
    `The eigenvector found is ${degrees}° from the start vector, and may not be the one that the start approximates; only below 45° is that certain.`,
  ];
}

export function solveFromStart(
  problem: ResolvedMatrixEigen,
  context: SolverContext<MatrixOptions>,
): SolverOutput<"matrix-eigen"> {
  const check = (): undefined => void context.checkpoint();
  return withCheckpoint(check, () => {
    const task = taskOf(problem);
    const metric = metricOf(task.pencil.mass);
    const start = asVector(task.start as DenseMatrix);
    const outcome = follow(pencilSystem(task.pencil, metric), start, { ...context.options, tolerance: 0, stop: check });
    context.countEvaluations(outcome.history.length - 1);
    const { spectrum, hasIndex } = locate(task, metric, outcome);
    const output = report({ ...task, start: undefined }, { ...spectrum, doubts: doubtsOf(outcome) }, true);
    const values = hasIndex ? output.values : [{ ...output.values[0], index: undefined, label: "λ" }];
    return Object.assign(output, { values, history: outcome.history });
  });
}
