// The half line of momenta in panels. The last reaches to infinity, and the pole is always an edge.
import { LegendreGrid, type Rule } from "@eigenwave/quadrature";
import type { Wave } from "../waves/wave";

/** A panel of an oscillating wave spans this many radians. */
const BAND_PHASE = 10;
const MAX_SEEDS = 400;

/** Its points are from + (to − from)·t for t in (0, 1), or from/t if `to` is infinite. */
export interface Panel {
  readonly from: number;
  readonly to: number;
}

export function momentumAt({ from, to }: Panel, t: number): number {
  return to === Infinity ? from / t : from + (to - from) * t;
}

/** |dq/dt|. */
export function stretchAt({ from, to }: Panel, t: number): number {
  return to === Infinity ? from / (t * t) : to - from;
}

export function panelsBetween(edges: readonly number[]): Panel[] {
  return edges.map((from, i) => ({ from, to: edges[i + 1] ?? Infinity }));
}

/** `order` Gauss points on each panel in turn. */
export function ruleOn(panels: readonly Panel[], order: number): Rule {
  const grid = LegendreGrid.of(order);
  const nodes = new Float64Array(panels.length * order);
  const weights = new Float64Array(nodes.length);
  for (const [place, panel] of panels.entries()) {
    for (let i = 0; i < order; i++) {
      nodes[place * order + i] = momentumAt(panel, grid.nodes[i]);
      weights[place * order + i] = grid.weights[i] * stretchAt(panel, grid.nodes[i]);
    }
  }
  return { nodes, weights };
}

export function halves({ from, to }: Panel): Panel[] {
  const middle = to === Infinity ? 3 * from : (from + Math.sqrt(from * to) + to) / 3;
  return [
    { from, to: middle },
    { from: middle, to },
  ];
}

/** Edges from 0 on, as fine as the ridge at k and at each of `momenta`, and geometric away from them. */
export function seedEdges(wave: Wave, k: number, momenta: readonly number[] = []): number[] {
  const { ridge, low, band } = wave;
  const foci = [k, ...momenta];
  const top = band?.end ?? (2 * Math.max(...foci, ...wave.edges) + 4 * wave.high || 1);
  const fixed = [k, ...wave.edges, ...(wave.isKinked ? momenta : [])].filter((q) => q > 0 && q < top);
  const anchors = [...new Set([...fixed, top])].sort((a, b) => a - b);

  function stepFrom(q: number): number {
    let step = band === undefined ? Infinity : BAND_PHASE / band.radius;
    // Below the pole a local wave is only as rough as its distance from the ridge allows.
    if (q >= k || low < ridge) step = Math.min(step, 2 * Math.max(q, low));
    for (const focus of foci) step = Math.min(step, 2 * Math.max(ridge, focus <= q ? q - focus : (focus - q) / 3));
    return Math.max(step, 1e-9 * q);
  }

  const edges = [0];
  for (const anchor of anchors) {
    for (let q = edges[edges.length - 1]; q + 1.25 * stepFrom(q) < anchor && edges.length < MAX_SEEDS; edges.push(q)) {
      q += Math.min(stepFrom(q), 0.7 * (anchor - q));
    }
    edges.push(anchor);
  }
  return edgesWithPole(edges, k);
}

/** Sorted, with 0 and k, and without those that repeat another but for rounding. */
export function edgesWithPole(edges: readonly number[], k: number): number[] {
  const others = edges.filter((q) => Math.abs(q - k) > 1e-11 * k);
  return [0, k, ...others].sort((a, b) => a - b).filter((q, i, all) => i === 0 || q > all[i - 1] * (1 + 1e-12));
}
