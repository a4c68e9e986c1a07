// `gap-states`: moves the cut out until the tail cannot matter, then refines the elements until two meshes agree.
import {
  type Eigenfunction,
  EigenwaveError,
  type Interval,
  type ResolvedGapStates,
  type SolverContext,
  type SolverOutput,
} from "@eigenwave/core";
import type { Settings } from "../matrix/follow";
import { type Cut, cutAt, type Gap, gapAround } from "./background";
import { eigenfunctionsOf } from "./eigenfunctions";
import { HalfLine } from "./half-line";
import { type Level, levelsIn, type Search } from "./levels";
import { type Medium, mediumOf } from "./medium";
import { FINENESSES, type Fineness, MAX_PANELS } from "./mesh";

interface Job {
  readonly medium: Medium;
  readonly gap: Gap;
  readonly window: Interval;
  readonly iteration: Pick<Search, "gamma" | "maxIterations">;
  /** The error that will do for a level. */
  allowance(level: Level): number;
}

interface Estimate extends Level {
  readonly error: number;
}

const FIRST_PERIODS = 4;
/** Levels this far outside the window, relative to the scale, are followed too: a finer mesh may move them in. */
const MARGIN = 1e-6;
const MAX_DEEPENINGS = 60;

const scaleOf = ({ value, clearance }: Level): number => Math.max(Math.abs(value), clearance);

function maxPeriods({ elementsPerPeriod }: Gap): number {
  return Math.max(FIRST_PERIODS, 2 ** Math.floor(Math.log2((0.6 * MAX_PANELS) / elementsPerPeriod)));
}

/** In the lowest gap, raises the foot of the window to below the lowest level: the mesh need not resolve more. */
function withFloor({ medium, gap }: Job, cut: Cut): Cut {
  const [low, high] = cut.window;
  for (let step = 0, depth = gap.scale; gap.zone === 0 && high - depth > low; step++, depth *= 4) {
    if (step === MAX_DEEPENINGS) throw new EigenwaveError("failed", "no lowest level was found");
    const raised: Cut = { ...cut, window: [high - depth, high] };
    const line = new HalfLine(medium, gap, raised, FINENESSES[0]);
    if (line.countBelow(high - 0.75 * depth, cut.drift[0]) === 0) return raised;
  }
  return cut;
}

function levelsOf({ medium, gap, iteration }: Job, cut: Cut, fineness: Fineness): Iterable<Level> {
  const line = new HalfLine(medium, gap, cut, fineness);
  const [low, high] = cut.window;
  const widened: Interval = [
    low - Math.min(MARGIN * gap.scale, (low - line.reach[0]) / 8),
    high + Math.min(MARGIN * gap.scale, (line.reach[1] - high) / 8),
  ];
  return levelsIn(line, widened, { ...iteration, drift: cut.drift, scale: gap.scale });
}

/** Whether an error is small enough, both for the tolerance and to say on which side of the window's ends the level is. */
function suffices({ window, allowance }: Job, level: Level, error: number): boolean {
  const inside = Math.min(level.value - window[0], window[1] - level.value);
  return error < -inside || error <= Math.min(allowance(level), inside);
}

const isWhole = ({ window }: Job, cut: Cut): boolean => cut.window[0] === window[0] && cut.window[1] === window[1];

/** On the coarsest mesh. Undefined if a later cut is needed, and there is one. */
function settledLevels(job: Job, cut: Cut, isLast: boolean): Level[] | undefined {
  const levels: Level[] = [];
  for (const level of levelsOf(job, cut, FINENESSES[0])) {
    if (!isLast && level.feelsDrift && !suffices(job, level, 4 * level.enclosure)) return undefined;
    levels.push(level);
  }
  return levels;
}

function chooseCut(job: Job): { cut: Cut; levels: Level[]; covered: Interval } {
  const { medium, gap, window } = job;
  for (let periods = FIRST_PERIODS; ; periods *= 2) {
    const found = cutAt(medium, gap, window, periods);
    const isLast = found.isExact || periods >= maxPeriods(gap);
    if (!isLast && !isWhole(job, found)) continue;
    if (!(found.window[0] < found.window[1])) {
      const reason = found.isExact
        ? "the window is too near to a band to be told from it"
        : `beyond x = ${(medium.from + periods * medium.period).toPrecision(3)} the potential is still too far from its background for the levels to be counted`;
      throw new EigenwaveError("failed", reason);
    }
    const cut = withFloor(job, found);
    const levels = settledLevels(job, cut, isLast);
    if (levels) return { cut, levels, covered: found.window };
  }
}

function refine(job: Job, cut: Cut, first: readonly Level[]): { estimates: Estimate[]; isStable: boolean } {
  const isInside = ({ value }: Level): boolean => value >= cut.window[0] && value <= cut.window[1];
  for (let round = 1, coarse = first; ; round++) {
    const fine = [...levelsOf(job, cut, FINENESSES[round])].sort((a, b) => a.count - b.count);
    const earlier = new Map(coarse.map((level) => [level.count, level]));
    const changeOf = ({ count, value }: Level): number => Math.abs(value - (earlier.get(count)?.value ?? Infinity));
    const estimates = fine
      .filter((level) => earlier.has(level.count) || isInside(level) || level.feelsDrift)
      .map((level) => ({ ...level, error: changeOf(level) + level.enclosure + level.noise }));
    const isStable = coarse.every((level) => !isInside(level) || fine.some(({ count }) => count === level.count));
    const isDone = (level: Estimate): boolean =>
      suffices(job, level, level.error) || changeOf(level) + level.noise <= level.enclosure;
    if ((isStable && estimates.every(isDone)) || round + 1 === FINENESSES.length) return { estimates, isStable };
    coarse = fine;
  }
}

function coverageDoubts(window: Interval, covered: Interval, kinetic: number): string[] {
  return [0, 1]
    .filter((end) => covered[end] !== window[end])
    .map(
      (end) =>
        `Levels ${end === 0 ? "below" : "above"} ${covered[end] * kinetic} may be missing: the window ends too near to a band, for the potential's tail or for rounding.`,
    );
}

export function solveGap(
  problem: ResolvedGapStates,
  context: SolverContext<Pick<Settings, "gamma" | "maxIterations">>,
): SolverOutput<"gap-states"> {
  const { kinetic, between, tolerance, absoluteTolerance } = problem;
  const { gamma, maxIterations } = context.options;
  const warnings: string[] = [];
  const medium = mediumOf(problem, () => context.checkpoint(), warnings);
  const window: Interval = [between[0] / kinetic, between[1] / kinetic];
  const gap = gapAround(medium, window, kinetic);
  const job: Job = {
    medium,
    gap,
    window,
    iteration: {
      gamma: ({ residual }) => residual * (gamma === "squared" ? residual / gap.scale : 1),
      maxIterations,
    },
    allowance: (level) => tolerance * scaleOf(level) + absoluteTolerance / kinetic,
  };
  const { cut, levels, covered } = chooseCut(job);
  const { estimates, isStable } = refine(job, cut, levels);

  const doubts = coverageDoubts(window, covered, kinetic);
  if (!isStable) doubts.push("The number of levels still changes with the mesh.");
  const kept = estimates.filter(({ value, error }) => value + error >= window[0] && value - error <= window[1]);
  if (kept.some(({ value, error }) => value - error < window[0] || value + error > window[1])) {
    warnings.push("A level lies within its error of an end of the window, and is counted as inside.");
  }
  const [below, above] = gap.edges.map((edge) => edge * kinetic);
  let eigenfunctions: Eigenfunction[] | undefined;
  return {
    values: kept.map((level) => ({
      value: level.value * kinetic,
      error: level.error * kinetic,
      scale: scaleOf(level) * kinetic,
    })),
    doubts,
    warnings,
    bandEdges: gap.zone === 0 ? { above } : { below, above },
    period: medium.isPeriodic ? medium.period : undefined,
    get eigenfunctions(): Eigenfunction[] {
      eigenfunctions ??= eigenfunctionsOf(
        finerLine(job, cut),
        kept.map(({ value }) => value),
        gap.scale,
      );
      return eigenfunctions;
    },
  };
}

/** A function's error is about the root of its level's, so it needs a later cut and a higher degree. */
function finerLine({ medium, gap }: Job, cut: Cut): HalfLine {
  const later = cut.isExact || cut.periods >= maxPeriods(gap) ? cut : cutAt(medium, gap, cut.window, 2 * cut.periods);
  const holdsWindow = later.window[0] === cut.window[0] && later.window[1] === cut.window[1];
  return new HalfLine(medium, gap, holdsWindow ? later : cut, FINENESSES[2]);
}
