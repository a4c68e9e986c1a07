// What got worse since an earlier run.
import { duration, scientific, settingOf } from "./format";
import { hasAnswer, type Outcome, type Results } from "./results";

export interface Regression {
  /** The solver, case and setting, or the workload, entry and size. */
  readonly subject: string;
  readonly change: string;
}

export interface Comparison {
  /** Those of status, accuracy and work come before those of time. */
  readonly regressions: readonly Regression[];
  readonly compared: number;
  readonly faster: number;
  /** Measured in the baseline, and not in this run. */
  readonly missing: number;
  /** This machine's yardstick over the baseline's; the baseline's times are multiplied by it. */
  readonly machineFactor: number;
}

const SLOWER = 1.5;
const LEAST_MILLISECONDS = 0.02;
const LESS_ACCURATE = 10;
const ROUNDING = 1e-13;
/** Yardsticks closer than this differ by noise alone. */
const SAME_SPEED = 1.1;

const STANDING = { converged: 2, answered: 2, inaccurate: 1, failed: 0, timeout: 0, unsupported: 0, skipped: 0 };

interface Named {
  readonly subject: string;
  readonly row: Outcome;
}

function rowsByKey({ rows, workloads }: Results): Map<string, Named> {
  const entries = rows.map((row): [string, Named] => [
    JSON.stringify([row.solver, row.case, row.tolerance, row.size]),
    { subject: `${row.solver} on ${row.case}, ${settingOf(row)}`, row },
  ]);
  for (const { id, rows } of workloads) {
    for (const row of rows) {
      entries.push([
        JSON.stringify([id, row.entry, row.size]),
        { subject: `${row.entry} on ${id}, n = ${row.size}`, row },
      ]);
    }
  }
  return new Map(entries);
}

function machineFactorOf(now: Results, before: Results): number {
  const factor = (now.machine.yardstick ?? 0) / (before.machine.yardstick ?? 0);
  return factor > 0 && factor < Infinity && Math.max(factor, 1 / factor) > SAME_SPEED ? factor : 1;
}

function isSlower(now: number | null, before: number | null): boolean {
  return now !== null && before !== null && now > SLOWER * before && now - before > LEAST_MILLISECONDS;
}

const scaled = ({ milliseconds }: Outcome, factor: number): number | null =>
  milliseconds === null ? null : milliseconds * factor;

/** A change that no noise can cause, but for a time-out. */
function lossOf(now: Outcome, before: Outcome): string | undefined {
  if (now.wrong && !before.wrong) return `is wrong: ${now.message}`;
  // Owning up to a wrong answer is a gain.
  if (before.wrong) return undefined;
  if (STANDING[now.status] < STANDING[before.status]) {
    return `was ${before.status}, is ${now.status}${now.message ? `: ${now.message}` : ""}`;
  }
  if (!hasAnswer(now) || STANDING[now.status] > STANDING[before.status]) return undefined;
  if (now.error !== null && before.error !== null && now.error > Math.max(LESS_ACCURATE * before.error, ROUNDING)) {
    return `is less accurate: error ${scientific(before.error)} → ${scientific(now.error)}`;
  }
  if (before.evaluations && now.evaluations !== null && now.evaluations > SLOWER * before.evaluations) {
    return `does more work: ${before.evaluations} → ${now.evaluations} evaluations`;
  }
  return undefined;
}

/** Tells whether a row of `now`, which may still be filling, is slower than in the baseline. */
export function slowdownTest(now: Results, baseline: Results): (row: Outcome) => boolean {
  const earlier = rowsByKey(baseline);
  const counterparts = new Map([...rowsByKey(now)].map(([key, { row }]) => [row, earlier.get(key)?.row]));
  return (row) => {
    const before = counterparts.get(row);
    return before !== undefined && isSlower(row.milliseconds, scaled(before, machineFactorOf(now, baseline)));
  };
}

export function compare(now: Results, baseline: Results): Comparison {
  const machineFactor = machineFactorOf(now, baseline);
  const current = rowsByKey(now);
  const losses: Regression[] = [];
  const slowdowns: Regression[] = [];
  const counts = { compared: 0, faster: 0, missing: 0 };
  for (const [key, { subject, row: before }] of rowsByKey(baseline)) {
    if (before.status === "skipped") continue;
    const row = current.get(key)?.row;
    if (row === undefined || row.status === "skipped") {
      counts.missing++;
      continue;
    }
    counts.compared++;
    const loss = lossOf(row, before);
    const expected = scaled(before, machineFactor);
    if (loss !== undefined) losses.push({ subject, change: loss });
    // A single run is a cold one, and a better answer may cost more.
    else if (row.runs === 1 || before.wrong || row.status !== before.status) continue;
    else if (isSlower(row.milliseconds, expected)) {
      slowdowns.push({ subject, change: `is slower: ${duration(expected)} → ${duration(row.milliseconds)}` });
    } else if (isSlower(expected, row.milliseconds)) counts.faster++;
  }
  return { regressions: [...losses, ...slowdowns], machineFactor, ...counts };
}
