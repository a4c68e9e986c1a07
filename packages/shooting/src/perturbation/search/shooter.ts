// One shot: a solution from each end, and the Prüfer phase between them where they meet.
import type { Cell } from "../mesh/cell";
import type { Mesh } from "../mesh/mesh";
import { startDecaying } from "../mesh/mesh-ends";
import { advance, Ray, waveSlope, waveValue } from "../mesh/propagation";

export class Shooter {
  // The last shot. Level n lies where π·(nodes − n) + angle is 0; that rises with the energy.
  nodes = 0;
  angle = 0.5;
  /** The derivative of the phase by the energy. */
  slope = 0.5;
  /** The errors that a level would have at this energy. */
  approximation = 0.5;
  rounding = 0.5;
  /** The edge at which the rays meet; phases can be compared only while it stays. */
  meeting = -1;
  /** True if more than one place could hold a level at this energy. */
  isDivided = false;

  private readonly cells: readonly Cell[];
  private readonly deadAction: number;
  private readonly left = new Ray();
  private readonly right = new Ray();
  private readonly stored: Ray[] = [];
  /** The cells that matter at this energy. */
  private first = 0;
  private last = 0;
  private isMeetingChosen = false;

  constructor(private readonly mesh: Mesh) {
    this.cells = mesh.cells;
    this.deadAction = 2 - Math.log(mesh.accuracy.tolerance) / 2;
  }

  /** How many levels lie below the energy of the last shot. */
  get count(): number {
    return this.nodes + (this.angle > 0 ? 1 : 0);
  }

  mismatch(index: number): number {
    return Math.PI * (this.nodes - index) + this.angle;
  }

  /** Lets the next shot choose its own meeting point again. */
  release(): void {
    this.isMeetingChosen = false;
  }

  shoot(energy: number): void {
    const { left, right, cells } = this;
    this.plan(energy);
    this.startRays(energy);
    for (let j = this.first; j < this.meeting; j++) advance(cells[j], energy, 1, left);
    for (let j = this.last; j >= this.meeting; j--) advance(cells[j], energy, -1, right);
    this.meet(energy, this.meeting, left, right);
  }

  /**
   * Shoots through the whole mesh from both sides, and meets where level `index` is nearest: in the well that it lives
   * in. Without an index, where any level is nearest. Later shots meet there too.
   */
  sweep(energy: number, index?: number): void {
    const { left, right, cells, stored } = this;
    this.plan(energy);
    this.startRays(energy);
    const { first, last } = this;
    while (stored.length < last - first + 3) stored.push(new Ray());
    for (let j = first; j <= last + 1; j++) {
      stored[j - first].copy(left);
      if (j <= last) advance(cells[j], energy, 1, left);
    }
    const bestRight = stored[last - first + 2];
    const usualWavenumber = Math.sqrt(Math.abs(energy - this.mesh.floor)) + 1 / this.mesh.accuracy.wellWidth;
    let nearest = Infinity;
    for (let j = last + 1; j >= first; j--) {
      this.meet(energy, j, stored[j - first], right);
      const miss =
        index === undefined ? Math.PI / 2 - Math.abs(Math.abs(this.angle) - Math.PI / 2) : this.mismatch(index);
      // In a barrier the rays meet at right angles whatever the energy, which tells nothing.
      const cell = cells[this.cellAt(j)];
      const isInWell = energy > cell.mean - cell.spread || cell.binds || cells[j]?.binds || cells[j - 1]?.binds;
      // On a spike too thin to turn a wave, the local wavenumber squeezes every phase towards a match.
      const k = cell.wavenumber(energy);
      const isOnSpike = k > 30 * usualWavenumber && k * cell.half < 0.1;
      const distance = Math.abs(miss) * (isInWell || Math.abs(miss) < 1 ? 1 : 4) + (isOnSpike ? Math.PI : 0);
      if (distance < nearest) {
        nearest = distance;
        this.meeting = j;
        bestRight.copy(right);
      }
      if (j > first) advance(cells[j - 1], energy, -1, right);
    }
    this.isMeetingChosen = true;
    this.meet(energy, this.meeting, stored[this.meeting - first], bestRight);
  }

  /** Leaves out the cells where waves have died, and meets by the cell with the most phase. */
  private plan(energy: number): void {
    const { cells } = this;
    let first = -1;
    let last = -1;
    let fullest = 0;
    let most = -Infinity;
    let isBehindBarrier = false;
    this.isDivided = false;
    for (let j = 0; j < cells.length; j++) {
      const cell = cells[j];
      const excess = energy - cell.mean;
      const phase = excess > 0 ? excess * cell.half * cell.half : excess;
      const mayHold = excess + cell.spread > 0 || cell.binds;
      // A well narrower than its cell wins over a tail that is lower on average.
      if (mayHold ? first < 0 || phase > most : first < 0 && phase > most) {
        most = phase;
        fullest = j;
      }
      if (mayHold) {
        if (isBehindBarrier && (excess > 0 || last < j - 1 || cell.binds)) this.isDivided = true;
        if (first < 0) first = j;
        last = j;
      }
      if (excess <= 0 && first >= 0 && (first < j || most > 0)) isBehindBarrier ||= most > 0 || last < j;
    }
    this.first = this.lastLiveCell(first < 0 ? fullest : first, -1, energy);
    this.last = this.lastLiveCell(last < 0 ? fullest : last, 1, energy);

    const { meeting } = this;
    if (meeting >= this.first && meeting <= this.last + 1) {
      const cell = cells[this.cellAt(meeting)];
      if (this.isMeetingChosen || (most > 0 && (energy - cell.mean) * cell.half * cell.half > 0.3 * most)) return;
    }
    const before = fullest > 0 ? cells[fullest - 1].mean : Infinity;
    const after = fullest + 1 < cells.length ? cells[fullest + 1].mean : Infinity;
    this.meeting = before < after ? fullest : fullest + 1;
  }

  private lastLiveCell(from: number, direction: number, energy: number): number {
    const { cells } = this;
    let j = from;
    for (let action = 0; action < this.deadAction && j + direction >= 0 && j + direction < cells.length; ) {
      j += direction;
      action += 2 * cells[j].half * Math.sqrt(cells[j].mean - energy);
    }
    return j;
  }

  private startRays(energy: number): void {
    const { cells, first, last, mesh } = this;
    if (first === 0) mesh.ends[0].start(energy, this.left);
    else startDecaying(cells[first], 1, energy, this.left);
    if (last === cells.length - 1) mesh.ends[1].start(energy, this.right);
    else startDecaying(cells[last], -1, energy, this.right);
  }

  /** The lower of the two cells at an edge. */
  private cellAt(edge: number): number {
    const { cells } = this;
    return edge === cells.length || (edge > 0 && cells[edge - 1].mean < cells[edge].mean) ? edge - 1 : edge;
  }

  private meet(energy: number, edge: number, left: Ray, right: Ray): void {
    const at = this.cellAt(edge);
    const cell = this.cells[at];
    const warp = cell.entry(at === edge ? 1 : -1);
    const k = cell.wavenumber(energy);
    // Each ray as a point in the upper half plane, whose angle is Prüfer's.
    const leftSign = left.nodes % 2 === 0 ? 1 : -1;
    const rightSign = right.nodes % 2 === 0 ? 1 : -1;
    const leftY = k * Math.abs(waveValue(warp, left.value));
    const rightY = k * Math.abs(waveValue(warp, right.value));
    const leftX = leftSign * waveSlope(warp, 1, left.value, left.flux);
    const rightX = rightSign * waveSlope(warp, -1, right.value, right.flux);
    const leftWeight = 1 / (leftX * leftX + leftY * leftY);
    const rightWeight = 1 / (rightX * rightX + rightY * rightY);
    this.nodes = left.nodes + right.nodes;
    this.angle = Math.atan2(-(leftY * rightX + rightY * leftX), leftY * rightY - leftX * rightX);

    const norm = left.norm * leftWeight + right.norm * rightWeight;
    const stretching = cell.wavenumberRate(energy) * (leftX * leftY * leftWeight + rightX * rightY * rightWeight);
    this.slope = Math.max(k * norm + stretching, 0.25 * k * norm);
    this.approximation = (left.approximation * leftWeight + right.approximation * rightWeight) / norm;
    this.rounding = (left.rounding * leftWeight + right.rounding * rightWeight + Number.EPSILON / k) / norm;
  }
}
