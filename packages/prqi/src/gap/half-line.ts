// The discrete problem: elements up to the cut, closed by the decaying solution of the repeated cell. That condition
// is exact at every energy, so the cut makes no level of its own.
import { EigenwaveError, type Interval } from "@eigenwave/core";
import type { Cut, Gap } from "./background";
import { Cell } from "./cell";
import { Chain } from "./chain";
import { Element, sweep } from "./element";
import type { Medium } from "./medium";
import { FINENESSES, type Fineness, meshOf } from "./mesh";

export class HalfLine {
  /** The energies that `countBelow` and `chainAt` take. */
  readonly reach: Interval;
  private readonly body: readonly Element[];
  private readonly cell: Cell;
  /** The side of the cell's solution on which it has passed a surface level; 0 if it has none. */
  private readonly passedSide: number;

  /** The window of `cut` must be finite. */
  constructor(
    readonly medium: Medium,
    gap: Gap,
    cut: Cut,
    fineness: Fineness,
  ) {
    const { periods, window, drift } = cut;
    const room = gap.scale / 4 + 4 * (drift[1] - drift[0]);
    this.reach = [Math.max(cut.reach[0], window[0] - room), Math.min(cut.reach[1], window[1] + room)];
    const panels = meshOf(medium, medium.from, periods, window, fineness);
    this.body = panels.map((panel) => new Element(medium, panel, fineness.degree));
    // The band edges must stay where the choice of the cut found them.
    const sharp = fineness.degree < FINENESSES[2].degree ? { ...FINENESSES[2], degree: fineness.degree } : fineness;
    this.cell = new Cell(medium, medium.from + periods * medium.period, window, sharp);
    if (this.reach.some((energy) => this.cell.zoneOf(energy) !== gap.zone)) {
      throw new EigenwaveError("failed", "the window ends so near to a band that the two cannot be told apart");
    }
    this.passedSide = this.cell.hasSurfaceLevel(this.reach) ? this.cell.decayAt(this.reach[1]).side : 0;
  }

  /**
   * The number of levels below the energy, plus a constant, by Sylvester's law of inertia. `lift` is added to the
   * potential beyond the cut: with the two ends of the drift, the counts enclose that of the true potential.
   */
  countBelow(energy: number, lift = 0): number {
    this.medium.checkpoint();
    const inside = sweep(this.body, energy, this.medium.leftSlope);
    const outside = this.cell.decayAt(energy - lift);
    return inside.count + (inside.slope < outside.slope ? 1 : 0) + (outside.side === this.passedSide ? 1 : 0);
  }

  /** The linear problem that agrees with this one to first order at the energy. `like` fixes its length. */
  chainAt(energy: number, like?: Chain): Chain {
    const { body, cell } = this;
    const tail = cell.tailAt(energy, like?.tail.skipped);
    const elements = like?.elements ?? [...body, ...cell.elements, ...cell.elements.slice(0, tail.skipped)];
    return new Chain(elements, this.medium.leftSlope, tail, energy);
  }

  /** Where the copies of the cell start. */
  get cut(): number {
    return this.cell.elements[0].from;
  }

  /** The mean uncertainty of the potential there. */
  get tailUncertainty(): number {
    return (
      this.cell.elements.reduce((sum, { uncertainty, width }) => sum + uncertainty * width, 0) / this.medium.period
    );
  }
}
