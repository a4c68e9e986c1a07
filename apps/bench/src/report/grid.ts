// The solver-by-case grid: a sign for each step of each ladder.
import { costOf, groupBy, type KindTable } from "../analysis";
import { duration, NOTHING, scientific, settingOf, threeDigits } from "../format";
import { hasAnswer, type Row, type Status } from "../results";
import { type Content, folded, type Html, html, table } from "./html";

const SIGNS: Readonly<Record<Status | "wrong", readonly [sign: string, meaning: string]>> = {
  converged: ["●", "converged"],
  inaccurate: ["○", "inaccurate, and says so"],
  wrong: ["!", "wrong, but called converged"],
  answered: ["◆", "a peer's answer"],
  failed: ["×", "failed"],
  timeout: ["T", "timed out"],
  unsupported: [NOTHING, "refused"],
  skipped: ["·", "left out"],
};

export const verdictOf = ({ wrong, status }: Row): keyof typeof SIGNS => (wrong ? "wrong" : status);

export const GRID_KEY = html`<p class="key">${Object.entries(SIGNS).map(
  ([name, [sign, meaning]]) => html`<span><i class="${name}">${sign}</i> ${meaning}</span> `,
)}</p>`;

function account(row: Row): string {
  const figures = hasAnswer(row) ? `, error ${scientific(row.error)}, ${duration(row.milliseconds)}` : "";
  return `${settingOf(row)}: ${SIGNS[verdictOf(row)][1]}${figures}${row.message ? ` (${row.message})` : ""}`;
}

function cell(rows: readonly Row[], cost: number, isFastest: boolean): Html {
  if (rows.length === 0) return html`<td></td>`;
  if (rows.every(({ status }) => status === "unsupported")) {
    return html`<td class="unsupported" title="${rows[0].message}">refused</td>`;
  }
  const signs = rows.map(verdictOf).map((verdict) => html`<i class="${verdict}">${SIGNS[verdict][0]}</i>`);
  const time = html`<span class="${isFastest ? "time best" : "time"}">${cost < Infinity && threeDigits(cost)}</span>`;
  return html`<td title="${rows.map(account).join("\n")}">${signs}${time}</td>`;
}

export function grid({ cases, solvers, rowsOf }: KindTable, accuracy: number, anchorOf: (id: string) => string): Html {
  const head = solvers.map(
    (solver) => html`<th>${solver.split(/(?<=\/)/).map((part) => html`<div>${part}</div>`)}</th>`,
  );
  const body = cases.map((each) => {
    const costs = solvers.map((solver) => costOf(rowsOf(each.id, solver), accuracy, each));
    const least = solvers.length > 1 ? Math.min(...costs) : NaN;
    const cells = solvers.map((solver, place) => cell(rowsOf(each.id, solver), costs[place], costs[place] === least));
    return html`<tr><th><a href="#${anchorOf(each.id)}">${each.id}</a></th>${cells}</tr>\n`;
  });
  return html`<div class="scroll"><table class="grid"><thead><tr><th>case</th>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** What the grid shows only under the pointer: why solvers refused or failed. */
export function reasons({ rows }: KindTable): Content {
  const setbacks = rows.filter(({ status }) => status === "unsupported" || status === "failed");
  const groups = groupBy(setbacks, ({ solver, status, message }) => JSON.stringify([solver, status, message]));
  const lines = [...groups.keys()].sort().map((key) => {
    const group = groups.get(key) ?? [];
    const [{ solver, status, message }] = group;
    return [solver, SIGNS[status][1], message, [...new Set(group.map((row) => row.case))].join(", ")];
  });
  return (
    lines.length > 0 &&
    folded("Reasons for refusals and failures", table("llll", ["solver", "outcome", "reason", "cases"], lines))
  );
}
