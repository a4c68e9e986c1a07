import { type KindTable, rank, type Standing } from "../analysis";
import { NOTHING, scientific, threeDigits } from "../format";
import { type CaseRecord, hasAnswer } from "../results";
import type { Captions } from "./captions";
import { claimsChart, profileChart, workPrecisionChart } from "./charts";
import { GRID_KEY, grid, reasons, verdictOf } from "./grid";
import { type Content, folded, type Html, html, table, typeset } from "./html";

function rankingTable(kind: KindTable, standings: readonly Standing[]): Html {
  const lines = standings.map(({ solver, solved, fastest, meanRatio, wrong, unfinished }) => {
    const ladders = kind.cases.map(({ id }) => kind.rowsOf(id, solver));
    const casesWith = (status: string): number =>
      ladders.filter((rows) => rows.some((row) => row.status === status)).length;
    const refused = ladders.filter(
      (rows) => rows.length > 0 && rows.every(({ status }) => status === "unsupported"),
    ).length;
    const counts = [
      wrong > 0 && html`<b class="alert">${wrong}</b>`,
      refused,
      casesWith("failed"),
      casesWith("timeout"),
      unfinished,
    ];
    const name = kind.isPeer(solver) ? html`${solver} <em>(peer)</em>` : solver;
    return [
      name,
      solved,
      fastest,
      meanRatio === undefined ? NOTHING : threeDigits(meanRatio),
      ...counts.map((count) => count || NOTHING),
    ];
  });
  const head = ["solver", "solved", "fastest", "time ratio", "wrong", "refused", "failed", "timed out", "unfinished"];
  return table("lrrrrrrrr", head, lines);
}

function caseData(kind: KindTable, { id, source }: CaseRecord): Html {
  const lines = kind.solvers
    .flatMap((solver) => kind.rowsOf(id, solver).filter(hasAnswer))
    .map((row) => [
      row.solver,
      row.size === undefined ? scientific(row.tolerance) : `n = ${row.size}`,
      verdictOf(row),
      scientific(row.error),
      scientific(row.claimedError),
      threeDigits(row.milliseconds ?? 0),
      row.evaluations ?? NOTHING,
      row.runs ?? NOTHING,
    ]);
  const head = ["solver", "setting", "status", "error", "claimed", "ms", "calls", "runs"];
  return folded("Reference and numbers", [
    source && html`<p>${source}</p>`,
    lines.length > 0 && table("lrlrrrrr", head, lines),
  ]);
}

export async function kindSection(
  kind: KindTable,
  anchor: string,
  accuracy: number,
  captions: Captions,
): Promise<Html> {
  const standings = rank(kind, accuracy);
  const error = typeset(accuracy);
  const anchorOf = (id: string): string => `${anchor}-case-${kind.cases.findIndex((each) => each.id === id) + 1}`;
  const overviews = [
    captions.figure(
      await profileChart(kind, standings),
      html`Performance profile: the share of cases solved to a true error of ${error} within a given factor of the fastest solver's time.`,
    ),
    captions.figure(
      await claimsChart(kind),
      "Claimed against true error, for every case and tolerance. An estimate is safe on or above the diagonal. In the shaded band, rounding in the problem's own numbers can decide.",
    ),
  ];
  const figures: Content[] = [];
  for (const each of kind.cases) {
    const caption = html`<b>${each.id}</b>. <span class="problem">${each.summary}</span>`;
    const figure = captions.figure(await workPrecisionChart(kind, each), caption);
    figures.push(html`<div id="${anchorOf(each.id)}">${figure}${caseData(kind, each)}</div>\n`);
  }
  return html`<section id="${anchor}"><h2>${kind.kind}</h2>
${captions.table(html`The solvers on ${kind.cases.length === 1 ? "one case" : `${kind.cases.length} cases`}, at a true error of ${error}, best first. Counts are of cases. The time ratio is the geometric mean, over the cases solved, of the time over that of the fastest solver.${kind.solvers.some(kind.isPeer) && " A peer is timed at its best size, picked knowing the answer, and estimates no error."}`)}
${rankingTable(kind, standings)}
<div class="figures">${overviews}</div>
${captions.table(html`Every solver on every case: a sign for each tolerance, loosest first, then the milliseconds to a true error of ${error}, the least in bold.`)}
${GRID_KEY}${grid(kind, accuracy, anchorOf)}${reasons(kind)}
<h3>Work and precision</h3>
<p class="note">Lower and further left is better. Lines join the steps of a ladder, and are dashed for peers. Hollow symbols are <code>inaccurate</code>; a red ring marks a wrong answer called <code>converged</code>. In a shaded band the reference itself is uncertain.</p>
<div class="figures">${figures}</div></section>\n`;
}
