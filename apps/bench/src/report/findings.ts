// The top of the page: what a reader must know before looking at any chart.
import { bestOf, groupBy, isProvisional, type KindTable } from "../analysis";
import type { Comparison } from "../baseline";
import { NOTHING, settingOf } from "../format";
import { omissions } from "../omissions";
import type { Results } from "../results";
import { comparisonSentence } from "../summary";
import type { Captions } from "./captions";
import { type Content, folded, type Html, html, table, typeset } from "./html";

const MOST_UNFOLDED = 12;

function longTable(head: readonly string[], lines: readonly (readonly Content[])[]): Content {
  if (lines.length === 0) return undefined;
  const whole = table("", head, lines);
  return lines.length > MOST_UNFOLDED ? folded(`All ${lines.length}`, whole) : whole;
}

export const kindAnchor = (place: number): string => `kind-${place + 1}`;

export function bestSolvers(kinds: readonly KindTable[], ladder: readonly number[], captions: Captions): Content {
  if (kinds.length === 0 || ladder.length === 0) return undefined;
  const lines = kinds.map((kind, place) => [
    html`<a href="#${kindAnchor(place)}">${kind.kind}</a>`,
    ...ladder.map((accuracy) => {
      const best = bestOf(kind, accuracy);
      const dagger = isProvisional(kind, accuracy) && " †";
      if (best === undefined) return [NOTHING, dagger];
      const doubt = best.wrong > 0 && html`, <b class="alert">${best.wrong} wrong</b>`;
      return html`${best.solver} <span class="faint">${best.solved}/${kind.cases.length}${doubt}</span>${dagger}`;
    }),
  ]);
  return html`<section><h2>Best solver for each kind</h2>
${captions.table("For each true error, the solver that solves the most cases (shown), a wrong answer counting as minus one; among equals, the fastest. Peers do not compete. A dagger marks a verdict that measurements left out could change.")}
${table("", ["kind", ...ladder.map(typeset)], lines)}</section>`;
}

export function wrongAnswers({ rows }: Results): Content {
  const wrong = rows.filter((row) => row.wrong);
  if (wrong.length === 0) return undefined;
  const lines = wrong.map((row) => [row.solver, row.case, settingOf(row), row.message]);
  return html`<section><h2 class="alert">Wrong, but called converged</h2>${longTable(["solver", "case", "setting", "fault"], lines)}</section>`;
}

export function regressions(comparison: Comparison | undefined): Content {
  if (comparison === undefined) return undefined;
  const lines = comparison.regressions.map(({ subject, change }) => [subject, change]);
  return html`<section><h2>Against the baseline</h2><p>${comparisonSentence(comparison)}</p>${longTable(["measurement", "regression"], lines)}</section>`;
}

export function leftOut(results: Results): Html {
  const sentences = [...results.notes, ...omissions(results)];
  const skipped = [
    ...results.rows.map((row) => ({ ...row, runner: row.solver, subject: row.case })),
    ...results.workloads.flatMap(({ id, rows }) => rows.map((row) => ({ ...row, runner: row.entry, subject: id }))),
  ].filter(({ status }) => status === "skipped");
  const lines = [...groupBy(skipped, ({ runner }) => runner)].map(([runner, rows]) => [
    runner,
    rows.length,
    [...groupBy(rows, ({ subject }) => subject)].map(([subject, { length }]) => `${subject} (${length})`).join(", "),
  ]);
  const advice = html`<p>Filters, <code>--budget none</code> and a longer <code>--timeout</code> bring them in.</p>`;
  return html`<section><h2>What was left out</h2>
${sentences.length === 0 ? html`<p>Nothing that was selected.</p>` : html`<ul>${sentences.map((sentence) => html`<li>${sentence}</li>`)}</ul>`}
${lines.length > 0 && folded("By solver", [table("lr", ["solver", "count", "cases"], lines), advice])}</section>`;
}
