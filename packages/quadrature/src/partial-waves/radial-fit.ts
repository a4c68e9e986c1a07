// r·V(r) as Legendre series on pieces, whose sine transforms are known exactly at any frequency.
import type { RealFunction } from "@eigenwave/core";
import { LegendreGrid, seriesValue } from "../rules/legendre-grid";
import type { Reach } from "./radial-reach";

const ORDER = 22;
const MAX_SPLITS = 3000;
/** A piece this narrow, relative to its place, that still does not fit holds a jump. */
const POINTLIKE = 1e-14;
/** How far inside a piece its ends are sampled, relative to their place. */
const INSET = 4 * Number.EPSILON;
const NEGLIGIBLE = 2e-16;

export interface Piece {
  readonly from: number;
  readonly to: number;
  readonly coefficients: Float64Array;
  /** The mean and the largest of |r·V|. */
  readonly mean: number;
  readonly largest: number;
  /** How far the series may be from r·V, beyond rounding. */
  readonly misfit: number;
}

export interface Jump {
  readonly at: number;
  /** Of V, in modulus. */
  readonly size: number;
}

export interface RadialFit {
  readonly pieces: readonly Piece[];
  readonly jumps: readonly Jump[];
  /** False if the formula has more jumps or peaks than could be listed. */
  readonly isComplete: boolean;
}

/** ∫ density dr and ∫ r·density dr. */
export function moments(pieces: readonly Piece[], density: (piece: Piece) => number): [number, number] {
  let [zeroth, first] = [0, 0];
  for (const piece of pieces) {
    const amount = density(piece) * (piece.to - piece.from);
    zeroth += amount;
    first += (amount * (piece.from + piece.to)) / 2;
  }
  return [zeroth, first];
}

export function fitRadially(potential: RealFunction, reach: Reach): RadialFit {
  const { breakpoints, landmarks, complete } = potential.features(0, reach.end);
  const edges = [0, reach.end, ...breakpoints, ...landmarks];
  for (let r = reach.range; r < reach.end; r *= 2) edges.push(r);
  const first = fitBetween(potential, reach, edges, breakpoints);
  // Bisection leaves a trail of slivers at each jump that it finds, so the fit starts afresh with them as edges.
  const known = [...breakpoints, ...first.found];
  const { pieces } = first.found.length > 0 ? fitBetween(potential, reach, [...edges, ...first.found], known) : first;
  const jumps = [...new Set([...known, reach.end])]
    .sort((a, b) => a - b)
    .map((at) => ({ at, size: jumpAt(potential, at) }))
    .filter(({ size }) => size > 0);
  return { pieces, jumps, isComplete: complete };
}

/** 0 where the function is continuous: there the difference shrinks with the step. */
function jumpAt(potential: RealFunction, at: number): number {
  const across = (step: number): number => Math.abs(potential(at * (1 + step)) - potential(at * (1 - step)));
  const size = across(1e-13);
  return size > across(1e-10) / 2 && size > 1e-13 * Math.abs(potential(at * (1 - 1e-13))) ? size : 0;
}

function fitBetween(
  potential: RealFunction,
  { weighted }: Reach,
  places: number[],
  breakpoints: readonly number[],
): { pieces: Piece[]; found: number[] } {
  const fixed = new Set(breakpoints);
  const edges = [...new Set(places)]
    .sort((a, b) => a - b)
    .filter(
      (r, i, all) =>
        fixed.has(r) ||
        i + 1 === all.length ||
        ![all[i - 1], all[i + 1]].some((other) => fixed.has(other) && Math.abs(other - r) < 1e-6 * r),
    );
  const rough = edges.slice(1).map((to, i) => fitPiece(weighted, edges[i], to));
  const [zeroth, first] = moments(rough, ({ mean }) => mean);
  const pieces: Piece[] = [];
  const found: number[] = [];
  let splits = 0;

  function settle(piece: Piece, parentMisfit: number): void {
    const { from, to, misfit } = piece;
    const weight = (to - from) * Math.max(1 / zeroth, to / first);
    const isNoise = misfit < 1e-9 * piece.largest && misfit > parentMisfit / 2.5 && misfit * weight < 1e-13;
    const isPoint = to - from < POINTLIKE * to;
    if (misfit * weight <= NEGLIGIBLE || isNoise || isPoint || ++splits > MAX_SPLITS) {
      if (to - from < 1e-6 * to) noteJump(from, to);
      pieces.push(piece);
      return;
    }
    const middle = from === 0 ? to / 3 : (from + to) / 2;
    settle(fitPiece(weighted, from, middle), misfit);
    settle(fitPiece(weighted, middle, to), misfit);
  }

  function noteJump(from: number, to: number): void {
    let [left, right] = [from, to];
    for (let middle = (left + right) / 2; left < middle && middle < right; middle = (left + right) / 2) {
      const here = potential(middle);
      if (Math.abs(here - potential(left)) > Math.abs(here - potential(right))) right = middle;
      else left = middle;
    }
    const isNew = ![...fixed, ...found].some((r) => Math.abs(r - right) < 1e-12 * right);
    if (isNew && jumpAt(potential, right) > 0) found.push(right);
  }

  for (const piece of rough) settle(piece, Infinity);
  return { pieces, found };
}

function fitPiece(weighted: Reach["weighted"], from: number, to: number): Piece {
  const grid = LegendreGrid.of(ORDER);
  const values = grid.nodes.map((t) => weighted(from + (to - from) * t));
  const series = grid.coefficients(values);
  let [mean, largest] = [0, 0];
  for (let i = 0; i < ORDER; i++) {
    mean += grid.weights[i] * Math.abs(values[i]);
    largest = Math.max(largest, Math.abs(values[i]));
  }
  // The radii are rounded too, which on a steep slope is the larger part.
  const rounding = Number.EPSILON * (largest + (Math.abs(series[1]) * to) / (to - from));
  const offAt = (r: number): number => Math.abs(weighted(r) - seriesValue(series, (r - from) / (to - from)));
  // Something may hide between an end and the nearest node; towards the origin, on any scale.
  let hidden = Math.max(0, offAt(to * (1 - INSET)) - 200 * rounding) * grid.nodes[0];
  if (from > 0) hidden += Math.max(0, offAt(from * (1 + INSET)) - 200 * rounding) * grid.nodes[0];
  else for (let t = 2 ** -9; t > 1e-13; t /= 4) hidden += Math.max(0, offAt(t * to) - 200 * rounding) * t;
  const tail = Math.max(0, Math.abs(series[ORDER - 1]) + Math.abs(series[ORDER - 2]) - 20 * rounding);
  const degree = series.findLastIndex((c, n) => Math.abs(c) > (n * rounding) / 2);
  return { from, to, coefficients: series.subarray(0, degree + 1), mean, largest, misfit: tail + hidden };
}
