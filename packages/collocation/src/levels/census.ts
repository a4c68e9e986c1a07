// How many levels lie below an energy, by Sylvester's law of inertia on small cells. One grid across the whole region
// can overlook a narrow feature or a last faint level at every size; this count does not. It gives no result's value.
import { PANEL_NODES, panelBasis } from "../grid/panels";
import { type Cell, cellsOf } from "./cells";
import { type Region, regionOf } from "./region";
import type { System } from "./system";

/** The count is right for some kinetic factor within this fraction of the true one. */
export const CENSUS_MARGIN = 1e-9;

export class Census {
  readonly region: Region;
  readonly cells: readonly Cell[];

  /** It holds for energies up to `energy`. */
  constructor(
    private readonly system: System,
    readonly energy: number,
  ) {
    this.region = regionOf(system, energy);
    this.cells = cellsOf(system, this.region, energy);
  }

  /** `stiffening` raises the kinetic factor by that fraction. */
  countBelow(energy: number, stiffening = 0): number {
    const { cells, region, system } = this;
    const { channels, kinetic } = system;
    const { weights, stiffness } = panelBasis();
    // The front holds a cell's nodes and one more, on which the two ends of a periodic domain meet.
    const [last, seam] = [PANEL_NODES - 1, PANEL_NODES];
    const size = (region.isPeriodic ? seam + 1 : seam) * channels;
    const front = new Float64Array(size * size);
    const at = (i: number, a: number, j: number, b: number): number => (i * channels + a) * size + j * channels + b;
    const restrain = (node: number, side: number, scale: number): void => {
      const value = Math.min(kinetic * region.edges[side].stiffness, 1e60 * scale);
      for (let a = 0; a < channels; a++) front[at(node, a, node, a)] += value;
    };
    let count = 0;
    for (let n = 0; n < cells.length; n++) {
      const { from, to, matrices } = cells[n];
      const half = (to - from) / 2;
      const scale = (kinetic * (1 + stiffening)) / half;
      const isLast = n === cells.length - 1;
      if (n === 0) restrain(0, 0, scale);
      // Measured from the last node, a flat wave meets no stiffness, and so none of its rounding.
      const isRelative = !region.isPeriodic && !isLast && Math.abs(front[0]) < scale;
      const place = (i: number): number =>
        region.isPeriodic && ((n === 0 && i === 0) || (isLast && i === last)) ? seam : i;
      for (let i = 0; i <= last; i++) {
        for (let a = 0; a < channels; a++) {
          for (let b = 0; b < channels; b++) {
            const height = matrices[i][a * channels + b] - (a === b ? energy : 0);
            const entry = at(place(i), a, place(i), b);
            front[entry] += half * weights[i] * height;
            if (!isRelative || i === last) continue;
            front[at(i, a, last, b)] = front[at(last, a, i, b)] = front[entry];
            front[at(last, a, last, b)] += front[entry];
          }
        }
      }
      const moving = isRelative ? last : seam;
      for (let i = 0; i < moving; i++) {
        for (let j = 0; j < moving; j++) {
          const entry = scale * stiffness[i * PANEL_NODES + j];
          for (let a = 0; a < channels; a++) front[at(place(i), a, place(j), a)] += entry;
        }
      }
      if (isLast) restrain(last, 1, scale);
      count += eliminate(front, size, isLast ? size : last * channels);
      carryOver(front, size, last * channels, channels);
    }
    return count;
  }
}

/** Eliminates the first unknowns in the upper triangle, and returns the number of negative pivots. */
function eliminate(front: Float64Array, size: number, unknowns: number): number {
  let negatives = 0;
  for (let k = 0; k < unknowns; k++) {
    const pivot = front[k * size + k];
    if (pivot === 0) continue;
    if (pivot < 0) negatives++;
    for (let i = k + 1; i < size; i++) {
      const factor = front[k * size + i] / pivot;
      if (factor !== 0) for (let j = i; j < size; j++) front[i * size + j] -= factor * front[k * size + j];
    }
  }
  return negatives;
}

/** Clears the front but for what was not eliminated. The cell's last node becomes the next one's first. */
function carryOver(front: Float64Array, size: number, start: number, channels: number): void {
  const rest = front.slice(start * size);
  const moved = (i: number): number => (i < start + channels ? i - start : i);
  front.fill(0);
  for (let i = start; i < size; i++) {
    for (let j = i; j < size; j++) {
      front[moved(i) * size + moved(j)] = front[moved(j) * size + moved(i)] = rest[(i - start) * size + j];
    }
  }
}
