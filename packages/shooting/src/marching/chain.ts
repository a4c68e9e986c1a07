// Marches across a grid from both ends, counts nodes, and matches the two solutions where the wave is largest.
import type { Grid } from "./method";

export interface Shot {
  /** How many levels of the grid lie below the energy. */
  readonly count: number;
  /** Newton's step towards the nearest level. */
  readonly step: number;
}

/** The fields of a cell: its matrix for (y, p·y′), that matrix's derivative by the energy, and three facts. */
const A = 0;
const B = 1;
const D = 3;
const SLOPES = 4;
const ZEROS = 8;
const COMPLIANCE = 9;
const GROWTH = 10;
const CELL = 11;

/** The fields of a solution at an edge. It heads inwards, has y ≥ 0, and is exp(LOG) times too small. */
export const VALUE = 0;
export const FLUX = 1;
/** ∫ w·y² from the end to the edge, and over the last cell alone. */
export const NORM = 2;
export const OWN = 3;
export const NODES = 4;
export const LOG = 5;
export const STATE = 6;

/** Couplings through a barrier are kept at this decay, so that no solution vanishes altogether. */
const DEEPEST = 60;
/** A decay that leaves nothing. Counting more would only cost the digits of what comes after. */
const UNDERFLOW = 1500;

/** A workspace, which holds the last shot. */
export class Chain {
  cellCount = 0;
  /** The solutions from the left and from the right, by edge. */
  sides = [new Float64Array(0), new Float64Array(0)] as const;
  /** The edge at which the last shot was matched. */
  match = 0;
  private cells = new Float64Array(0);
  private filled = 0;

  /**
   * The next cell's matrix [[a, b], [c, d]], of determinant 1, and its derivative by the energy.
   * `zeros` counts those in the cell of the solution that vanishes at its start, and so tells the sign of b.
   * `compliance` is the ratio of y to p·y′ that is typical there. The matrix may be exp(`growth`) times too small.
   */
  add(
    a: number,
    b: number,
    c: number,
    d: number,
    da: number,
    db: number,
    dc: number,
    dd: number,
    zeros: number,
    compliance: number,
    growth: number,
  ): void {
    const { cells, filled: at } = this;
    cells[at] = a;
    cells[at + 1] = b;
    cells[at + 2] = c;
    cells[at + 3] = d;
    cells[at + 4] = da;
    cells[at + 5] = db;
    cells[at + 6] = dc;
    cells[at + 7] = dd;
    cells[at + ZEROS] = zeros;
    cells[at + COMPLIANCE] = compliance;
    cells[at + GROWTH] = growth;
    this.filled = at + CELL;
  }

  shoot(grid: Grid, energy: number): Shot {
    const count = grid.edges.length - 1;
    if (this.cells.length < CELL * count) {
      const room = Math.ceil(1.25 * count);
      this.cells = new Float64Array(CELL * room);
      this.sides = [new Float64Array(STATE * (room + 1)), new Float64Array(STATE * (room + 1))];
    }
    this.cellCount = count;
    this.filled = 0;
    grid.fill(energy, this);
    for (const side of [0, 1]) {
      const { value, flux, norm } = grid.starts[side].at(energy);
      this.sides[side].set([value, flux, norm, norm, 0, 0], side * count * STATE);
      this.march(side);
    }
    this.match = this.bestMatch();
    return this.shotAt(this.match);
  }

  complianceAt(edge: number): number {
    return this.cells[Math.min(edge, this.cellCount - 1) * CELL + COMPLIANCE];
  }

  /** About √(p·w), by which y² must be multiplied to tell how much of a wave is there. */
  weightAt(edge: number): number {
    const at = Math.min(edge, this.cellCount - 1) * CELL;
    return Math.sqrt(Math.abs(this.cells[at + SLOPES + 2])) / Math.sqrt(this.cells[at + COMPLIANCE]);
  }

  /**
   * The sum of the two Prüfer angles, over π: level n lies where `turns` + `rest` is n + 1, and |`rest`| ≤ 1.
   * `slope` is its derivative by the energy.
   */
  phaseAt(edge: number, compliance: number): { turns: number; rest: number; slope: number } {
    const [left, right] = this.sides;
    const at = edge * STATE;
    const [y, z] = [left[at + VALUE], right[at + VALUE]];
    const [f, g] = [left[at + FLUX] * compliance, right[at + FLUX] * compliance];
    return {
      turns: left[at + NODES] + right[at + NODES] + 1,
      rest: Math.atan2(-(y * g + f * z), y * z - f * g) / Math.PI,
      slope: (compliance * (left[at + NORM] / (y * y + f * f) + right[at + NORM] / (z * z + g * g))) / Math.PI,
    };
  }

  private shotAt(edge: number): Shot {
    const compliance = this.complianceAt(edge);
    const { turns, rest, slope } = this.phaseAt(edge, compliance);
    const count = Number.isNaN(rest) ? NaN : rest > 0 ? turns : turns - 1;
    const [left, right] = this.sides;
    const at = edge * STATE;
    const [y, z] = [left[at + VALUE], right[at + VALUE]];
    const [leftRatio, rightRatio] = [left[at + FLUX] / y, right[at + FLUX] / z];
    // Where every edge is near a node, only the angles are of use.
    if (!(Math.abs(leftRatio * compliance * rightRatio * compliance) < 1)) {
      return { count, step: (Math.round(rest) - rest) / slope };
    }
    // Hartree's correction, which on Numerov's grid is Cooley's.
    return { count, step: (leftRatio + rightRatio) / (left[at + NORM] / (y * y) + right[at + NORM] / (z * z)) };
  }

  /** The Wronskian is the same everywhere, so the wave is largest where the relative mismatch is least. */
  private bestMatch(): number {
    const { cellCount } = this;
    const [left, right] = this.sides;
    let best = 0;
    let least = Infinity;
    for (let edge = 0, at = 0; edge <= cellCount; edge++, at += STATE) {
      const y = left[at + VALUE];
      const f = left[at + FLUX];
      const z = right[at + VALUE];
      const g = right[at + FLUX];
      const compliance = this.complianceAt(edge);
      // In this order, as p² may be out of range.
      const size = y * z + Math.abs(f * compliance * (g * compliance));
      const mismatch = Math.abs(y * g + f * z) + Number.EPSILON * (Math.abs(y * g) + Math.abs(f * z));
      const weighted = size * this.weightAt(edge);
      if (mismatch < least * weighted && this.isSound(edge)) {
        least = mismatch / weighted;
        best = edge;
      }
    }
    return best;
  }

  /** False next to a cell whose series was cut off long before it converged, as at an end mapped from infinity. */
  private isSound(edge: number): boolean {
    const { cells } = this;
    const at = Math.min(edge, this.cellCount - 1) * CELL;
    const determinant = cells[at + A] * cells[at + D] - cells[at + B] * cells[at + 2];
    return cells[at + GROWTH] > 0 || Math.abs(determinant - 1) < 0.5;
  }

  private march(side: number): void {
    const { cells, cellCount } = this;
    const states = this.sides[side];
    const direction = side === 0 ? 1 : -1;
    // Seen in a mirror, the inverse of a matrix has a and d exchanged.
    const first = side === 0 ? A : D;
    const last = side === 0 ? D : A;
    let at = side * cellCount * STATE;
    let cell = side * (cellCount - 1) * CELL;
    let value = states[at + VALUE];
    let flux = states[at + FLUX];
    let norm = states[at + NORM];
    let nodes = 0;
    let log = 0;
    for (let passed = 0; passed < cellCount; passed++, cell += direction * CELL) {
      const b = cells[cell + B];
      let y = cells[cell + first] * value + b * flux;
      let f: number;
      const growth = cells[cell + GROWTH];
      if (growth === 0) f = cells[cell + 2] * value + cells[cell + last] * flux;
      else {
        // From the determinant, so that y and f share their rounding where the growing solution cancels.
        const determinant = Math.exp(-2 * Math.min(growth, DEEPEST));
        f = (cells[cell + last] * y - determinant * value) / b;
        norm *= determinant;
        log += Math.min(growth, UNDERFLOW);
      }
      const slopes = cell + SLOPES;
      let own =
        f * (cells[slopes + first] * value + cells[slopes + B] * flux) -
        y * (cells[slopes + 2] * value + cells[slopes + last] * flux);
      // Only a matrix that is cut off next to a singularity can make it negative.
      if (own < 0) own = 0;
      norm += own;
      // By Sturm's separation theorem there are `zeros` nodes or one more, and the sign says which.
      const zeros = cells[cell + ZEROS];
      let sign = zeros !== 0 && zeros % 2 === 1 ? -1 : 1;
      nodes += zeros;
      if (sign * (y === 0 ? f : y) < 0) {
        sign = -sign;
        nodes++;
      }
      y *= sign;
      f *= sign;
      const size = y + Math.abs(f) * cells[cell + COMPLIANCE];
      if (size > 1e30 || size < 1e-30) {
        y /= size;
        f /= size;
        own = own / size / size;
        norm = norm / size / size;
        log += Math.log(size);
      }
      at += direction * STATE;
      states[at + VALUE] = value = y;
      states[at + FLUX] = flux = f;
      states[at + NORM] = norm;
      states[at + OWN] = own;
      states[at + NODES] = nodes;
      states[at + LOG] = log;
    }
  }
}

/** y and its flux behind the one cell that `fill` adds. */
export function across(fill: (chain: Pick<Chain, "add">) => void, value: number, flux: number): [number, number] {
  const result: [number, number] = [value, flux];
  fill({
    add(a, b, c, d) {
      result[0] = a * value + b * flux;
      result[1] = c * value + d * flux;
    },
  });
  return result;
}
