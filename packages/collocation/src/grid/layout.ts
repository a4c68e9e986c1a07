// The choice of maps: those under which the fewest points resolve the planned levels.
import type { Plan } from "../levels/plan";
import { type Chart, evenChart, type MapShape, mappedChart } from "./chart";
import { demandOf, type Probe } from "./demand";

export interface Piece {
  readonly chart: Chart;
  /** About the least number of points at which the waves begin to be resolved. */
  readonly points: number;
}

export interface LayoutRules {
  /** True for Lobatto's nodes, which crowd towards the ends; false for an even grid in t. */
  readonly isCrowded: boolean;
  /** How often a stretch between joints may be split in two. */
  readonly splits: number;
  /** True to use no map. */
  readonly isEven?: boolean;
}

interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly probes: readonly Probe[];
  /** Whether each end is a branch point. */
  readonly branches: readonly [boolean, boolean];
}

/** It turns r^s at a branch point into a power of t that is high enough for any grid. */
const BRANCH_ALPHA = 0.2;
/** Fewer points than these are not worth a map, or a split. */
const FEW = { forMap: 24, forSplit: 60 };
const MAX_MOVES = 40;

export function layoutOf(plan: Plan, rules: LayoutRules): Piece[] {
  const { joints, edges } = plan.census.region;
  const probes = demandOf(plan);
  return joints.slice(1).flatMap((to, j) => {
    const branches = [j === 0 && edges[0].kind === "branch", to === edges[1].x && edges[1].kind === "branch"] as const;
    return piecesOf(stretchOf(joints[j], to, probes, branches), rules, rules.splits);
  });
}

function stretchOf(from: number, to: number, probes: readonly Probe[], branches: Stretch["branches"]): Stretch {
  return { from, to, probes: probes.filter(({ x }) => x > from && x < to), branches };
}

function halvesOf({ from, to, probes, branches }: Stretch, x: number): Stretch[] {
  return [stretchOf(from, x, probes, [branches[0], false]), stretchOf(x, to, probes, [false, branches[1]])];
}

function piecesOf(stretch: Stretch, rules: LayoutRules, splits: number, known?: Piece): Piece[] {
  const { from, to, probes, branches } = stretch;
  if (branches[0] && branches[1]) {
    return halvesOf(stretch, (from + to) / 2).flatMap((half) => piecesOf(half, rules, splits - 1));
  }
  const whole = known ?? bestPiece(stretch, rules);
  const inner = probes.slice(8, -8);
  if (splits <= 0 || whole.points < FEW.forSplit || inner.length === 0) return [whole];
  const costOf = (pieces: readonly Piece[]): number => pieces.reduce((sum, { points }) => sum + points + 8, 0);
  // A joint does best on a narrow feature, or between two.
  const peakOf = (list: readonly Probe[]): number[] =>
    list.length === 0 ? [] : [list.reduce((most, probe) => (probe.rate > most.rate ? probe : most)).x];
  const middle = inner[inner.length >> 1].x;
  const peaks = [inner.filter(({ x }) => x < middle), inner.filter(({ x }) => x >= middle)].flatMap(peakOf);
  const { halves, pieces } = [...peaks, (peaks[0] + peaks[peaks.length - 1]) / 2]
    .map((x) => halvesOf(stretch, x))
    .map((halves) => ({ halves, pieces: halves.map((half) => bestPiece(half, rules)) }))
    .reduce((best, trial) => (costOf(trial.pieces) < costOf(best.pieces) ? trial : best));
  if (costOf(pieces) > 0.95 * whole.points) return [whole];
  const parts = halves.flatMap((half, j) => piecesOf(half, rules, splits - 1, pieces[j]));
  return costOf(parts) < 0.7 * whole.points ? parts : [whole];
}

/** `score` is a smooth stand-in for `points`, which a search can descend. */
function assess(chart: Chart, { probes, branches }: Stretch, { isCrowded }: LayoutRules): Piece & { score: number } {
  let [points, sum] = [0, 0];
  function require(count: number): void {
    points = Math.max(points, count);
    sum += (count * count) ** 6;
  }
  const stride = Math.ceil(probes.length / 400);
  for (let j = 0; j < probes.length; j += stride) {
    const { x, rate, presence } = probes[j];
    if (rate === 0) continue;
    const t = chart.parameterOf(x);
    const { slope, bend } = chart.at(t);
    const spacing = isCrowded ? Math.sqrt(1 - t * t) : 2 / Math.PI;
    require(spacing * Math.sqrt((rate * slope) ** 2 + (2 * presence * bend) ** 2));
  }
  for (const [side, gap] of chart.clearance.entries()) {
    const presence = probes.at(-side)?.presence ?? 1;
    if (!branches[side]) require((presence + 1e-4) * (isCrowded ? 6 / Math.sqrt(gap) : 2 / gap));
  }
  return sum >= 0 ? { chart, points, score: sum } : { chart, points: Infinity, score: Infinity };
}

function bestPiece(stretch: Stretch, rules: LayoutRules): Piece {
  const { from, to, probes, branches } = stretch;
  const branchSide = branches.indexOf(true);
  let best = assess(evenChart(from, to), stretch, rules);
  if (rules.isEven || (branchSide < 0 && best.points < FEW.forMap)) return best;
  const busiest = probes.reduce((most, probe) => (probe.rate > most.rate ? probe : most), {
    x: (from + to) / 2,
    rate: 2 / (to - from),
    presence: 1,
  });
  for (const side of branchSide < 0 ? [0, 1] : [branchSide]) {
    const reach = Math.log(Math.abs(busiest.x - (side === 0 ? from : to)) + 1 / busiest.rate);
    const span = Math.log(to - from);
    const judge = ([offset, radius, alpha]: readonly number[]): typeof best => {
      const free = {
        offset: Math.exp(Math.min(offset, span + 1)),
        alpha: Math.exp(Math.min(Math.max(alpha, -2.3), 1)),
      };
      const shape: MapShape = {
        side,
        radius: Math.exp(Math.min(radius, span + 3 + 9 * Number(branchSide >= 0))),
        ...(branchSide < 0 ? free : { offset: 0, alpha: BRANCH_ALPHA }),
      };
      return assess(mappedChart(from, to, shape), stretch, rules);
    };
    const starts = [reach, (reach + span) / 2].flatMap((radius) => [0, -1].map((alpha) => [reach, radius, alpha]));
    const found = descend(judge, starts);
    if (branchSide >= 0 || found.points < 0.8 * best.points) best = found;
  }
  return best;
}

/** A compass search, from the best of the starts. */
function descend<T extends { score: number }>(judge: (point: readonly number[]) => T, starts: number[][]): T {
  const lowest = (points: number[][]): { point: number[]; verdict: T } =>
    points
      .map((point) => ({ point, verdict: judge(point) }))
      .reduce((least, trial) => (trial.verdict.score < least.verdict.score ? trial : least));
  let here = lowest(starts);
  for (let move = 0, step = 1; move < MAX_MOVES && step > 0.2; move++) {
    const { point } = here;
    const moved = (axis: number, by: number): number[] => point.with(axis, point[axis] + by * (axis === 2 ? 0.4 : 1));
    const next = lowest([0, 1, 2].flatMap((axis) => [moved(axis, step), moved(axis, -step)]));
    if (next.verdict.score < 0.9 * here.verdict.score) here = next;
    else step /= 2;
  }
  return here.verdict;
}
