// A wave that is cut off and has no ridge oscillates no faster than its band allows. A table on a fixed grid then holds
// all of it, and the moments of thousands of splines follow by interpolation, without another value of v.
import type { DenseMatrix } from "@eigenwave/core";
import { multiply, zeros } from "@eigenwave/core-linalg";
import { intervalAt } from "@eigenwave/math";
import { LegendreGrid } from "@eigenwave/quadrature";
import { panelsBetween, ruleOn, seedEdges } from "../mesh/panels";
import type { Wave } from "../waves/wave";
import type { MomentRows, Moments } from "./moments";

/** Interpolates a panel of the band to 1e-13. */
const ORDER = 26;

export class BandTable {
  private readonly edges: Float64Array;
  /** v on the grid, then at k. */
  private readonly table: DenseMatrix;

  constructor(wave: Wave, k: number) {
    const edges = seedEdges(wave, k);
    const { rows, columns, re, im } = wave.table(
      Float64Array.from([...ruleOn(panelsBetween(edges).slice(0, -1), ORDER).nodes, k]),
    );
    this.edges = Float64Array.from(edges);
    this.table = { rows, columns, re, ...(im && { im }) };
  }

  rowsOf(moments: Moments): MomentRows {
    const { size } = moments.basis;
    const shell = this.table.rows - 1;
    const weights = zeros(shell + 1, size);
    moments.visit((q, first, splines) => {
      if (q >= this.edges[this.edges.length - 1]) return;
      const { start, shares } = q === moments.k ? { start: shell, shares: [1] } : this.interpolation(q);
      for (let j = 0; j < shares.length; j++) {
        for (let i = 0; i < 4; i++) weights.re[(start + j) * size + first + i] += shares[j] * splines[i];
      }
    });
    const onGrid = multiply(this.table, weights);
    return {
      write: (part, p, row) => {
        const { start, shares } = this.interpolation(p);
        const values = onGrid[part] as Float64Array;
        row.fill(0);
        for (let j = 0; j < ORDER; j++) {
          for (let i = 0, place = (start + j) * size; i < size; i++, place++) row[i] += shares[j] * values[place];
        }
      },
    };
  }

  /** A function at q is Σ shares·its values at the grid points from `start` on. */
  private interpolation(q: number): { start: number; shares: Float64Array } {
    const { edges } = this;
    const panel = intervalAt(edges, q);
    const grid = LegendreGrid.of(ORDER);
    const polynomials = new Float64Array(ORDER);
    grid.addMoments(polynomials, (q - edges[panel]) / (edges[panel + 1] - edges[panel]), 1);
    return { start: panel * ORDER, shares: grid.weightsFor(polynomials) };
  }
}
