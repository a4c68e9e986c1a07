import { groupBy } from "./analysis";
import { counted } from "./format";
import { hasAnswer, type Outcome, type Results } from "./results";

export function allRows({ rows, workloads }: Results): Outcome[] {
  return [...rows, ...workloads.flatMap((workload) => workload.rows)];
}

/** What the run left out, a sentence for each cause. */
export function omissions(results: Results): string[] {
  const rows = allRows(results);
  const skipped = rows.filter(({ status }) => status === "skipped");
  const sentences = [...groupBy(skipped, ({ message = "no reason is recorded" }) => message)].map(
    ([cause, { length }]) => `Left out ${length} of ${counted(rows.length, "measurement")}: ${cause}.`,
  );
  const cold = rows.filter((row) => hasAnswer(row) && row.runs === 1).length;
  if (cold > 0)
    sentences.push(`No time was left to repeat ${counted(cold, "measurement")}; such a time may be too long.`);
  const tried = new Set(results.rows.map((row) => row.case));
  const untried = results.cases.filter(({ id }) => !tried.has(id));
  for (const [kind, { length }] of groupBy(untried, ({ kind }) => kind)) {
    sentences.push(`No solver takes the kind ${kind} (${counted(length, "case")}).`);
  }
  return sentences;
}
