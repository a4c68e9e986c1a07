// The order of measurements. One runs at a time, so that none disturbs another.
import { hasAnswer, type Outcome } from "../results";
import type { LanePlan, Step } from "./plan";
import type { Job, Limits } from "./protocol";

export interface Timekeeper {
  time(job: Job, limits: Limits, patience: number): Promise<Outcome>;
}

export interface Lane extends LanePlan {
  readonly worker: Timekeeper;
}

/** Times are in milliseconds. */
export interface Schedule {
  readonly timeLimit: number;
  readonly budget: number;
  readonly now: () => number;
  /** True once the user has stopped the run, or the budget is spent. What is under way then counts for nothing. */
  readonly isStopped: () => boolean;
  /** Whether a time looks like a regression, and so deserves more runs before it is called one. */
  readonly isSuspect: (row: Outcome) => boolean;
  readonly onProgress: (fraction: number, job: Job) => void;
}

interface Queue<Item> {
  readonly pending: Item[];
  spent: number;
}

/** The share of the budget for first runs; the rest is kept for repeats. */
const FIRST_SHARE = 0.75;
/** Under a budget, a solve that takes longer than this waits until the quicker ones have had their turn. */
const QUICK_TRY = 250;
const ROUNDS = 3;
const SUSPECT_ROUNDS = 10;
const REPEATS = { perRow: 45, atLeast: 3000, longestSlice: 150 };
/** A row that has been timed twice, and for this long, gains little from more. */
const ENOUGH = 500;

export const OUT_OF_BUDGET = "the time budget ran out";
export const INTERRUPTED = "the run was interrupted";
const AFTER_TIMEOUT = "an easier setting ran out of time";

const leastSpent = <Q extends Queue<unknown>>(queues: readonly Q[]): Q =>
  queues.reduce((least, next) => (next.spent < least.spent ? next : least));

/** Fills in the rows of `lanes`. Those that it does not reach stay as they are. */
export async function runSchedule(lanes: readonly Lane[], schedule: Schedule): Promise<void> {
  const start = schedule.now();
  await firstRuns(lanes, schedule, start + FIRST_SHARE * schedule.budget);
  await repeats(lanes, schedule, start + schedule.budget);
}

/** The lane that has used least of its share goes next, and likewise its ladder: the slow cannot crowd out the quick. */
async function firstRuns(lanes: readonly Lane[], schedule: Schedule, deadline: number): Promise<void> {
  const { timeLimit, now } = schedule;
  const total = lanes.reduce((sum, { ladders }) => sum + ladders.flat().length, 0);
  const firstLimit = deadline < Infinity ? Math.min(QUICK_TRY, timeLimit) : timeLimit;
  const open = lanes
    .map(({ worker, ladders, weight }) => ({
      worker,
      weight,
      spent: 0,
      pending: ladders.map((ladder) => ({ pending: [...ladder], spent: 0, limit: firstLimit })),
    }))
    .filter(({ pending }) => pending.length > 0);

  for (let done = 0; open.length > 0 && now() < deadline && !schedule.isStopped(); ) {
    const lane = leastSpent(open);
    const ladder = leastSpent(lane.pending);
    const { job, row } = ladder.pending[0];
    const limit = job.type === "solve" ? ladder.limit : timeLimit;
    schedule.onProgress((FIRST_SHARE * done) / total, job);
    const before = now();
    const outcome = await lane.worker.time(job, { timeLimit: limit, slice: 0 }, timeLimit);
    if (schedule.isStopped()) return;
    const elapsed = now() - before;
    lane.spent += elapsed / lane.weight;
    ladder.spent += elapsed;
    if (outcome.status === "timeout" && limit < timeLimit && elapsed < timeLimit) {
      ladder.limit = timeLimit;
      continue;
    }
    Object.assign(row, outcome);
    const [, ...spared] = ladder.pending.splice(0, outcome.status === "timeout" ? Infinity : 1);
    for (const step of spared) step.row.message = AFTER_TIMEOUT;
    done += 1 + spared.length;
    if (ladder.pending.length === 0) lane.pending.splice(lane.pending.indexOf(ladder), 1);
    if (lane.pending.length === 0) open.splice(open.indexOf(lane), 1);
  }
}

/** The first runs have warmed each worker up. Rounds lie far apart, so a spell of load does not spoil them all. */
async function repeats(lanes: readonly Lane[], schedule: Schedule, deadline: number): Promise<void> {
  const { timeLimit, now } = schedule;
  const timeOf = ({ row }: Step): number => row.milliseconds ?? 0;
  const steps = lanes
    .flatMap(({ worker, ladders }) => ladders.flat().map((step) => ({ ...step, worker })))
    .filter(({ row }) => hasAnswer(row));

  async function round(
    chosen: typeof steps,
    slice: number,
    end: number,
    progress: (share: number) => number,
  ): Promise<void> {
    for (const [place, step] of chosen.toSorted((a, b) => timeOf(a) - timeOf(b)).entries()) {
      const { job, row, worker } = step;
      if (schedule.isStopped() || now() + timeOf(step) + slice > end) return;
      schedule.onProgress(progress(place / chosen.length), job);
      const { milliseconds, runs = 0 } = await worker.time(job, { timeLimit, slice }, timeLimit);
      if (milliseconds === null) continue;
      row.milliseconds = Math.min(timeOf(step), milliseconds);
      row.runs = (row.runs ?? 0) + runs;
    }
  }

  for (let count = 0; count < ROUNDS; count++) {
    const due = steps.filter((step) => step.row.runs === 1 || (step.row.runs ?? 0) * timeOf(step) < ENOUGH);
    const wanted = Math.max(REPEATS.atLeast, REPEATS.perRow * steps.length) / ROUNDS;
    const allowed = (deadline - now()) / (ROUNDS - count);
    // Half of a round is for the runs that are longer than any slice.
    const slice = Math.min(REPEATS.longestSlice, Math.min(wanted, allowed / 2) / due.length);
    await round(due, slice, now() + allowed, (share) => FIRST_SHARE + ((1 - FIRST_SHARE) * (count + share)) / ROUNDS);
  }
  for (let count = 0; count < SUSPECT_ROUNDS; count++) {
    const suspects = steps.filter(({ row }) => schedule.isSuspect(row));
    await round(suspects, Math.min(REPEATS.longestSlice, REPEATS.atLeast / suspects.length), deadline, () => 1);
  }
}
