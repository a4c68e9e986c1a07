// The eigenpairs of the pencil, each to its own relative accuracy. The matrix of eq. (21) has a norm so large that its
// rounding swamps a faint level. Its inverse about a shift shows the levels above the shift; fainter ones get another.
import { ldl, multiply, symmetricEigen, zeros } from "@eigenwave/core-linalg";
import type { Plan } from "../levels/plan";
import type { Pencil } from "./pencil";

export interface Eigenpair {
  readonly value: number;
  readonly noise: number;
  readonly vector: Float64Array;
}

interface SlicedPair extends Eigenpair {
  /** What rounding does to the eigenvalue of the inverse, and the smaller part of it that reaches `value`. */
  readonly blur: number;
  readonly leak: number;
}

const MAX_SLICES = 5;
const MAX_RETREATS = 40;

/** Levels `from` to `plan.to`, as far as the pencil has them. `start` is an estimate of the first. */
export function eigenpairs(pencil: Pencil, plan: Plan, from: number, start: number): Eigenpair[] {
  const { bottom, continuum } = plan;
  const to = Math.min(plan.to, pencil.size - 1);
  const pairs: SlicedPair[] = [];
  let [first, estimate, blur] = [from, start, 0];
  for (let round = 0; round < MAX_SLICES && first <= to; round++) {
    const distance = Math.min(Math.abs(estimate - bottom) / (1 + first / 4), Math.abs(continuum.threshold - estimate));
    for (const [j, pair] of slice(pencil, first, to, estimate, 0.37 * distance + 1e3 * blur).entries()) {
      if (!(pairs[first - from + j]?.leak < pair.leak)) pairs[first - from + j] = pair;
    }
    const faint = pairs.findIndex(({ leak, noise }, j) => j > first - from && leak > 0.9 * noise);
    if (faint < 0) break;
    [first, estimate, blur] = [from + faint, pairs[faint].value, pairs[faint].blur];
  }
  return pairs;
}

function slice(pencil: Pencil, from: number, to: number, estimate: number, distance: number): SlicedPair[] {
  const { size, mass } = pencil;
  let shift = estimate - distance;
  let factors = ldl(pencil.shifted(shift));
  for (let retreat = 1; factors.singular || factors.inertia.negative > from; retreat++) {
    if (retreat > MAX_RETREATS) return [];
    shift = estimate - distance * 4 ** retreat;
    factors = ldl(pencil.shifted(shift));
  }
  const roots = mass.map(Math.sqrt);
  const diagonal = zeros(size, size);
  for (let i = 0; i < size; i++) diagonal.re[i * size + i] = roots[i];
  const solved = factors.solve(diagonal);
  const inverse = diagonal;
  let squares = 0;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = (roots[i] * solved.re[i * size + j] + roots[j] * solved.re[j * size + i]) / 2;
      inverse.re[i * size + j] = inverse.re[j * size + i] = entry;
      squares += 2 * entry * entry;
    }
  }
  // The largest eigenvalue belongs to the first level above the shift. One more level gives the last its gap.
  const top = size - 1 - (from - factors.inertia.negative);
  const select = { from: Math.max(0, top - (to - from) - 1), to: top };
  const { values, vectors } = symmetricEigen(inverse, { vectors: true, select });
  // This step of inverse iteration takes the rounding out of the steep directions.
  const smoothed = multiply(solved, vectors);
  const count = values.length;
  return Array.from({ length: Math.min(count, to - from + 1) }, (_, j) => {
    const column = count - 1 - j;
    const vector = mass.map((_, i) => smoothed.re[i * count + column] / values[column]);
    const { value, noise } = pencil.quotient(vector);
    const blur = (8 * Number.EPSILON * Math.sqrt(squares)) / values[column] ** 2;
    const gaps = [column - 1, column + 1].map((k) =>
      k in values ? Math.abs(1 / values[k] - 1 / values[column]) : Infinity,
    );
    const leak = blur * Math.min(1, blur / Math.min(...gaps, Math.abs(value - shift)));
    return { value, noise: noise + leak, vector, blur, leak };
  });
}
