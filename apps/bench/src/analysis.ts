// What follows from the rows: the cost of an accuracy, and the ranking of the solvers of each kind.
import type { CaseRecord, Results, Row } from "./results";

/** The rows of one kind. */
export interface KindTable {
  readonly kind: string;
  readonly cases: readonly CaseRecord[];
  readonly solvers: readonly string[];
  readonly rows: readonly Row[];
  rowsOf(caseId: string, solver: string): readonly Row[];
  isPeer(solver: string): boolean;
}

export interface Standing {
  readonly solver: string;
  /** The cases in which it reached the accuracy. */
  readonly solved: number;
  readonly fastest: number;
  /** The cases in which it called a wrong answer converged, at any tolerance. */
  readonly wrong: number;
  /** The unsolved cases in which the budget cut its ladder short. */
  readonly unfinished: number;
  /** For each case, its time over the least time of any solver; Infinity where it did not reach the accuracy. */
  readonly ratios: readonly number[];
  /** The geometric mean of the finite `ratios`. */
  readonly meanRatio: number | undefined;
}

const HEADLINE_ACCURACY = 1e-8;

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return groups;
}

export function kindTables({ cases, solvers, rows }: Results): KindTable[] {
  const rowsByCase = groupBy(rows, (row) => row.case);
  const described = new Set(cases.map(({ id }) => id));
  const others = [...rowsByCase.keys()].filter((id) => !described.has(id)).map((id) => ({ id, kind: "other" }));
  const peers = new Set(solvers.filter(({ peer }) => peer).map(({ id }) => id));
  const measured = [...cases, ...others].filter(({ id }) => rowsByCase.has(id));
  return [...groupBy(measured, ({ kind }) => kind)].map(([kind, cases]) => {
    const rows = cases.flatMap(({ id }) => rowsByCase.get(id) ?? []);
    const pairs = groupBy(rows, (row) => JSON.stringify([row.case, row.solver]));
    return {
      kind,
      cases,
      rows,
      solvers: [...new Set(rows.map(({ solver }) => solver))],
      rowsOf: (caseId, solver) => pairs.get(JSON.stringify([caseId, solver])) ?? [],
      isPeer: (solver) => peers.has(solver),
    };
  });
}

/** The tolerances that were asked for, falling. */
export function ladderOf({ rows }: Results): number[] {
  return [...new Set(rows.flatMap(({ tolerance }) => tolerance ?? []))].sort((a, b) => b - a);
}

/** The accuracy at which solvers are compared in detail. */
export function headlineAccuracy(results: Results): number {
  const distance = (tolerance: number): number => Math.abs(Math.log(tolerance / HEADLINE_ACCURACY));
  return ladderOf(results).sort((a, b) => distance(a) - distance(b))[0] ?? HEADLINE_ACCURACY;
}

/** The least time in which a solver's true error came within `accuracy`, or within what the reference can show. */
export function costOf(rows: readonly Row[], accuracy: number, { uncertainty = 0 }: CaseRecord): number {
  if (rows.some(({ wrong }) => wrong)) return Infinity;
  const reaches = ({ status, error }: Row): boolean =>
    (status === "converged" || status === "answered") && error !== null && error <= accuracy + uncertainty;
  return Math.min(...rows.filter(reaches).map(({ milliseconds }) => milliseconds ?? Infinity));
}

const isCutShort = (rows: readonly Row[]): boolean =>
  rows.some(({ status }) => status === "skipped") && !rows.some(({ status }) => status === "timeout");

/** Best first: the most cases solved, less those answered wrongly; then the fewest wrong; then the least time. */
export function rank({ cases, solvers, rowsOf }: KindTable, accuracy: number): Standing[] {
  const costs = solvers.map((solver) => cases.map((each) => costOf(rowsOf(each.id, solver), accuracy, each)));
  const least = cases.map((_, column) => Math.min(...costs.map((line) => line[column])));
  const standings = solvers.map((solver, line): Standing => {
    const ratios = costs[line].map((cost, column) => (cost === Infinity ? cost : cost / least[column] || 1));
    const finite = ratios.filter(Number.isFinite);
    const meanLog = finite.reduce((sum, ratio) => sum + Math.log(ratio), 0) / finite.length;
    return {
      solver,
      solved: finite.length,
      fastest: finite.filter((ratio) => ratio === 1).length,
      wrong: cases.filter(({ id }) => rowsOf(id, solver).some(({ wrong }) => wrong)).length,
      unfinished: cases.filter(({ id }, column) => ratios[column] === Infinity && isCutShort(rowsOf(id, solver)))
        .length,
      ratios,
      meanRatio: finite.length > 0 ? Math.exp(meanLog) : undefined,
    };
  });
  return standings.sort(
    (a, b) =>
      Number(b.solved > 0) - Number(a.solved > 0) ||
      b.solved - b.wrong - (a.solved - a.wrong) ||
      a.wrong - b.wrong ||
      (a.meanRatio ?? 0) - (b.meanRatio ?? 0),
  );
}

/** Peers are never best: their sizes are picked knowing the answer. */
export function bestOf(table: KindTable, accuracy: number): Standing | undefined {
  return rank(table, accuracy).find(({ solver, solved }) => solved > 0 && !table.isPeer(solver));
}

/** True if the measurements that the budget cut off could have changed the best solver, or its count of cases. */
export function isProvisional(table: KindTable, accuracy: number): boolean {
  const lead = bestOf(table, accuracy)?.solved ?? 0;
  return rank(table, accuracy).some(
    ({ solver, solved, unfinished }) => !table.isPeer(solver) && unfinished > 0 && solved + unfinished >= lead,
  );
}
