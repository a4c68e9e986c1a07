// The three-point difference form of eq. (11), as a chain of nodes and springs. Written with the springs apart from the
// potential, its recurrences lose nothing to the 1/h² that an ordinary tridiagonal matrix has on its diagonal.
import type { Chart } from "../grid/chart";
import type { CountedPencil } from "../levels/modes";
import type { Region } from "../levels/region";
import { potentialWithin, type System } from "../levels/system";

export interface Segment {
  readonly chart: Chart;
  readonly steps: number;
}

export interface PlacedSegment extends Segment {
  /** Its first node in the chain. */
  readonly start: number;
  /** φ over the chain's value: it makes u = √g·φ continuous. */
  readonly factor: number;
}

export class Chain implements CountedPencil {
  readonly segments: readonly PlacedSegment[];
  readonly mass: Float64Array;
  /** Infinity at a node that is held at zero. */
  private readonly load: Float64Array;
  /** From each node to the next; 0 after the last. */
  private readonly springs: Float64Array;
  private readonly pivots: Float64Array;

  constructor(
    private readonly system: System,
    { edges }: Region,
    segments: readonly Segment[],
  ) {
    const { kinetic } = system;
    const size = segments.reduce((sum, { steps }) => sum + steps, 1);
    [this.mass, this.load, this.springs, this.pivots] = [0, 1, 2, 3].map(() => new Float64Array(size));
    let [start, factor] = [0, 1];
    this.segments = segments.map(({ chart, steps }, n) => {
      if (n > 0) factor *= Math.sqrt(segments[n - 1].chart.at(1).slope / chart.at(-1).slope);
      const [step, square] = [2 / steps, factor * factor];
      this.springs.fill((square * kinetic) / step, start, start + steps);
      for (let j = 0; j <= steps; j++) {
        const [i, t] = [start + j, (2 * j) / steps - 1];
        const stiffness = i === 0 ? edges[0].stiffness : i === size - 1 ? edges[1].stiffness : 0;
        if (stiffness === Infinity) {
          this.load[i] = Infinity;
          continue;
        }
        const { x, slope, bend, addedTerm } = chart.at(t);
        const isEnd = j === 0 || j === steps;
        const weight = isEnd ? step / 2 : step;
        const [potential] = potentialWithin(system, x, chart.from, Math.min(chart.to, Number.MAX_VALUE));
        const added = -weight * addedTerm + (isEnd ? (t * bend) / 2 + slope * stiffness : 0);
        this.mass[i] += square * weight * slope * slope;
        this.load[i] += square * (weight * slope * slope * potential + kinetic * added);
      }
      start += steps;
      return { chart, steps, start: start - steps, factor };
    });
  }

  /** Sturm's count. It also leaves the pivots for `solve`. */
  countBelow(energy: number): number {
    const { load, mass, springs, pivots } = this;
    let [count, carried] = [0, 0];
    for (let i = 0; i < load.length; i++) {
      const own = carried + (load[i] - energy * mass[i]);
      const pivot = own + springs[i] || 1e-17 * (springs[i] || springs[i - 1]);
      if (pivot < 0) count++;
      pivots[i] = pivot;
      carried = own === Infinity ? springs[i] : springs[i] * (own / pivot);
    }
    return count;
  }

  solve(energy: number, values: Float64Array): Float64Array {
    const { mass, springs, pivots } = this;
    this.countBelow(energy);
    const result = new Float64Array(mass.length);
    for (let i = 0, pushed = 0; i < mass.length; i++) {
      result[i] = (mass[i] * values[i] + pushed) / pivots[i];
      pushed = springs[i] * result[i];
    }
    for (let i = mass.length - 2; i >= 0; i--) result[i] += (springs[i] / pivots[i]) * result[i + 1];
    return result;
  }

  quotient(values: Float64Array): { value: number; noise: number } {
    const { load, springs } = this;
    let [motion, rest, magnitude] = [0, 0, 0];
    for (let i = 0; i < values.length; i++) {
      if (i > 0) motion += springs[i - 1] * (values[i] - values[i - 1]) ** 2;
      const term = load[i] === Infinity ? 0 : load[i] * values[i] * values[i];
      rest += term;
      magnitude += Math.abs(term);
    }
    const rounding = Number.EPSILON * (4 + Math.sqrt(values.length) / 2);
    return { value: motion + rest, noise: rounding * (motion + magnitude) + this.system.blur * motion };
  }

  /** Eq. (22), with Q̃·φ taken from the second difference that it equals; between two levels, its matrix element. */
  errorIntegral(a: Float64Array, b: Float64Array): number {
    let total = 0;
    for (const { start, steps } of this.segments) {
      for (let i = start + 1; i < start + steps; i++) {
        // A node beside an end also stands for the half step at that end.
        const share = i === start + 1 || i === start + steps - 1 ? 1.5 : 1;
        total +=
          ((share * this.springs[start]) / 12) * ((a[i - 1] - 2 * a[i] + a[i + 1]) * (b[i - 1] - 2 * b[i] + b[i + 1]));
      }
    }
    return total;
  }
}
