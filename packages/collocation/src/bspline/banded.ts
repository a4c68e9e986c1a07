// Collocation of −u″ + height·u = source by splines on adjoining pieces, solved for the coefficients, in which it is
// banded. Each end has its one true condition and extra points, the alternative of the paper's section 3.6.
import { bandedLu } from "@eigenwave/core-linalg";
import { gaussLegendre, onPanels } from "@eigenwave/quadrature";
import { stretchAt } from "../grid/chart";
import { applyRow, type SplineRow, Splines } from "./splines";

export interface Site {
  readonly x: number;
  readonly piece: Splines;
  /** The number of its equation. */
  readonly equation: number;
  readonly value: SplineRow;
}

/** Σ `differences` + Σ `plain`, where the factors of each row of `differences` add up to zero. */
interface Equation {
  readonly differences: readonly SplineRow[];
  readonly plain?: SplineRow | undefined;
}

/** −u′/u outwards at each end, Infinity for a node. */
export type Ends = "periodic" | readonly [number, number];

const scaled = ({ start, values }: SplineRow, factor: number): SplineRow => ({
  start,
  values: values.map((value) => value * factor),
});

export class BandedCollocation {
  readonly size: number;
  readonly sites: Site[] = [];
  private readonly pieces: readonly Splines[];
  private readonly starts: number[] = [];
  private readonly equations: Equation[] = [];

  constructor(
    breaks: readonly Float64Array[],
    order: number,
    private readonly ends: Ends,
  ) {
    this.pieces = breaks.map((knots) => new Splines(knots, order));
    let size = 0;
    for (const { count } of this.pieces) {
      this.starts.push(size);
      size += count;
    }
    this.size = size;
    const last = this.pieces.length - 1;
    for (const [n, piece] of this.pieces.entries()) {
      this.equations.push(
        n === 0 && ends !== "periodic"
          ? this.condition(0, piece.from, -1, ends[0])
          : this.joint(n === 0 ? last : n - 1, 1),
      );
      for (let j = 1; j + 1 < piece.count; j++) {
        const x = piece.centreOf(j);
        this.sites.push({ x, piece, equation: this.equations.length, value: this.rowAt(x, 0, n) });
        this.equations.push({ differences: [scaled(this.rowAt(x, 2, n), -1)] });
      }
      this.equations.push(
        n === last && ends !== "periodic" ? this.condition(n, piece.to, 1, ends[1]) : this.joint(n, 0),
      );
    }
  }

  rowAt(x: number, derivative = 0, piece = stretchAt(this.pieces, x)): SplineRow {
    const { start, values } = this.pieces[piece].rowAt(x, derivative);
    return { start: start + this.starts[piece], values };
  }

  /** A rule that is exact for the product of two splines. */
  quadrature(): { x: number; weight: number; row: SplineRow }[] {
    const rule = gaussLegendre(this.pieces[0].order);
    return this.pieces.flatMap(({ breaks }, n) => {
      const { nodes, weights } = onPanels(rule, breaks);
      return Array.from(nodes, (x, j) => ({ x, weight: weights[j], row: this.rowAt(x, 0, n) }));
    });
  }

  /**
   * Takes the heights at the sites, and returns what turns the sources there into coefficients. If `isRadial`, the
   * solution keeps its relative accuracy towards x = 0; else the matrix may be singular, as in inverse iteration.
   */
  solver(heights: readonly number[], isRadial = false): (sources: readonly number[], passes?: number) => Float64Array {
    const { size, sites } = this;
    const equations = this.equations.slice();
    for (const [j, { equation, value }] of sites.entries()) {
      equations[equation] = { differences: equations[equation].differences, plain: scaled(value, heights[j]) };
    }
    // Folding a ring in half keeps it banded.
    const isRing = this.ends === "periodic";
    const place = (i: number): number => (isRing ? Math.min(2 * i, 2 * (size - i) - 1) : i);
    const reach = (this.pieces[0].order + 1) * (isRing ? 2 : 1);
    const band = new Float64Array(size * (2 * reach + 1));
    // The pivoting then finishes with the inner equations before it takes up outer ones.
    const priorities = this.pieces.flatMap(({ count, to }) => new Array<number>(count).fill(isRadial ? 1 / to : 1));
    const scales = equations.map(({ differences, plain }, i) => {
      const rows = plain === undefined ? differences : [...differences, plain];
      const scale = priorities[i] / Math.max(...rows.map(({ values }) => Math.max(...values, -Math.min(...values))));
      for (const { start, values } of rows) {
        for (let j = 0; j < values.length; j++)
          band[place(i) * 2 * reach + reach + place(start + j)] += scale * values[j];
      }
      return scale;
    });
    const factors = bandedLu({ size, lower: reach, upper: reach, re: band }, { perturb: !isRadial });
    return (sources, passes = 2) => {
      const wanted = new Float64Array(size);
      for (const [j, { equation }] of sites.entries()) wanted[equation] = sources[j];
      const coefficients = new Float64Array(size);
      const residuals = new Float64Array(size);
      // Each further pass takes out the rounding of the 1/h² terms.
      for (let pass = 0; pass < passes; pass++) {
        for (let i = 0; i < size; i++) {
          residuals[place(i)] =
            scales[i] * (wanted[i] - (pass === 0 ? 0 : leftSide(equations[i], coefficients, coefficients[i])));
        }
        const change = factors.solve(residuals);
        for (let i = 0; i < size; i++) coefficients[i] += change[place(i)];
      }
      return coefficients;
    };
  }

  private condition(piece: number, x: number, outwards: number, stiffness: number): Equation {
    if (stiffness === Infinity) return { differences: [], plain: this.rowAt(x, 0, piece) };
    return { differences: [this.rowAt(x, 1, piece)], plain: scaled(this.rowAt(x, 0, piece), outwards * stiffness) };
  }

  /** u or u′ is continuous from a piece to the next. */
  private joint(piece: number, derivative: number): Equation {
    const next = (piece + 1) % this.pieces.length;
    const [before, after] = [
      this.rowAt(this.pieces[piece].to, derivative, piece),
      this.rowAt(this.pieces[next].from, derivative, next),
    ];
    return { differences: [before, scaled(after, -1)] };
  }
}

function leftSide({ differences, plain }: Equation, coefficients: Float64Array, nearby: number): number {
  let sum = plain === undefined ? 0 : applyRow(plain, coefficients);
  for (const { start, values } of differences) {
    for (let j = 0; j < values.length; j++) sum += values[j] * (coefficients[start + j] - nearby);
  }
  return sum;
}
