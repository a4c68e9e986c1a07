// Locates eigenvalues of a Hermitian pencil by counting those below a shift.
import type { IndexRange, StoredMatrix } from "@eigenwave/core";
import type { Metric } from "../bounds/mass";
import { type EnvelopeFactors, envelopeLdl } from "../factor/envelope";
import { narrowOrdering, type Ordering } from "../factor/ordering";
import { normBound } from "../matrices/stored";

/** The lowest `count` eigenvalues lie below x + slack, and the others above x − slack. */
export interface Count {
  readonly x: number;
  readonly count: number;
  readonly slack: number;
}

const MAX_BISECTIONS = 200;
/** Off the middle, since a shift that is a round number may be an eigenvalue of a leading block. */
export const NEAR_HALF = 0.4871;

export class Inertia {
  readonly ordering: Ordering;
  /** No eigenvalue is this large in modulus. */
  readonly bound: number;
  /** Eigenvalues closer than this cannot be told apart by counting. */
  readonly resolution: number;
  private readonly counts: Count[];

  constructor(
    private readonly matrix: StoredMatrix,
    private readonly mass: StoredMatrix | undefined,
    private readonly metric: Metric,
  ) {
    this.ordering = narrowOrdering(matrix.rows, [matrix, mass], "work");
    this.bound = 1.01 * (normBound(matrix) || 1) * metric.inverseNorm;
    this.resolution = 64 * Number.EPSILON * this.bound;
    this.counts = [
      { x: -this.bound, count: 0, slack: 0 },
      { x: this.bound, count: matrix.rows, slack: 0 },
    ];
  }

  factorise(x: number): EnvelopeFactors {
    return envelopeLdl(this.ordering, this.matrix, this.mass, x);
  }

  at(x: number): Count {
    if (Math.abs(x) >= this.bound) return { ...this.counts[x < 0 ? 0 : 1], x };
    const { negative, perturbation } = this.factorise(x);
    const count = { x, count: negative, slack: perturbation * this.metric.inverseNorm };
    this.counts.push(count);
    return count;
  }

  private bracket(index: number): [low: number, high: number] {
    const low = Math.max(...this.counts.filter(({ count }) => count <= index).map(({ x }) => x));
    const highs = this.counts.filter(({ count, x }) => count > index && x > low).map(({ x }) => x);
    return [low, Math.min(this.bound, ...highs)];
  }

  /** An interval that holds these eigenvalues, and is not much wider than they are spread. */
  around({ from, to }: IndexRange): [low: number, high: number] {
    for (let step = 0; ; step++) {
      const [first, last] = [this.bracket(from), this.bracket(to)];
      const [low, high] = first[1] - first[0] > last[1] - last[0] ? first : last;
      const isTight = high - low <= Math.max((last[0] - first[1]) / 2, 16 * this.resolution);
      if (isTight || step === MAX_BISECTIONS) return [first[0], last[1]];
      this.at(low + NEAR_HALF * (high - low));
    }
  }
}
