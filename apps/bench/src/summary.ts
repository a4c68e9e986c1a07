// What the terminal shows.
import { bestOf, groupBy, headlineAccuracy, isProvisional, kindTables } from "./analysis";
import type { Comparison } from "./baseline";
import { counted, duration, scientific, settingOf, threeDigits } from "./format";
import { allRows, omissions } from "./omissions";
import type { Results } from "./results";
import type { Selection } from "./selection";

const MOST_LINES = 20;

function capped(lines: readonly string[]): string[] {
  const rest = lines.length - MOST_LINES;
  return [...lines.slice(0, MOST_LINES), ...(rest > 0 ? [`… and ${rest} more in the report`] : [])].map(
    (line) => `  ${line}`,
  );
}

export function tally(results: Results): string {
  const statuses = groupBy(allRows(results), ({ status }) => status);
  return [...statuses].map(([status, { length }]) => `${length} ${status}`).join(", ");
}

export function comparisonSentence({ regressions, compared, faster, missing, machineFactor }: Comparison): string {
  const sentences = [
    `${counted(regressions.length, "regression")} in ${counted(compared, "measurement")} shared with the baseline; ${faster} faster.`,
  ];
  if (missing > 0) sentences.push(`This run lacks ${missing} of the baseline's.`);
  if (machineFactor !== 1) {
    sentences.push(
      `The baseline's times are multiplied by ${threeDigits(machineFactor)}, the ratio of the machines' yardsticks.`,
    );
  }
  return sentences.join(" ");
}

export function summaryLines(results: Results, comparison: Comparison | undefined): string[] {
  const accuracy = headlineAccuracy(results);
  const tables = kindTables(results);
  const width = Math.max(...tables.map(({ kind }) => kind.length));
  const lines = tables.length > 0 ? [`Best solver for a true error of ${scientific(accuracy)}:`] : [];
  for (const table of tables) {
    const best = bestOf(table, accuracy);
    const verdict = best ? `${best.solver} (${best.solved} of ${counted(table.cases.length, "case")})` : "none";
    lines.push(`  ${table.kind.padEnd(width)}  ${verdict}${isProvisional(table, accuracy) ? ", unfinished" : ""}`);
  }
  // In a full run the report has them; alone they are the result.
  for (const { id, rows } of tables.length === 0 ? results.workloads : []) {
    lines.push(`${id}:`);
    for (const [entry, steps] of groupBy(rows, (row) => row.entry)) {
      const times = steps.map(
        ({ size, status, milliseconds }) => `${size}: ${milliseconds === null ? status : duration(milliseconds)}`,
      );
      lines.push(`  ${entry}  ${times.join(", ")}`);
    }
  }
  lines.push(`Measurements: ${tally(results)}.`, ...omissions(results));
  const wrong = results.rows.filter((row) => row.wrong);
  if (wrong.length > 0) {
    const accounts = wrong.map((row) => `${row.solver} on ${row.case}, ${settingOf(row)}: ${row.message}`);
    lines.push(`Wrong, but called converged: ${wrong.length}`, ...capped(accounts));
  }
  if (comparison !== undefined) {
    lines.push(
      comparisonSentence(comparison),
      ...capped(comparison.regressions.map(({ subject, change }) => `${subject} ${change}`)),
    );
  }
  return lines;
}

export function listLines({ solvers, cases, workloads }: Selection): string[] {
  return [
    ...solvers.map(({ id, kinds }) => `solver    ${id}  (${kinds.join(", ")})`),
    ...cases.map(({ id, problem, tags = [] }) => `case      ${id}  (${[problem.kind, ...tags].join(", ")})`),
    ...workloads.map(({ id }) => `workload  ${id}`),
  ];
}
