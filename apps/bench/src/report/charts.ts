import { logLogChart, type Point, performanceProfileChart, renderSvg, type Series, seriesStyle } from "@eigenwave/plot";
import { groupBy, type KindTable, type Standing } from "../analysis";
import { type CaseRecord, hasAnswer, type Row, type WorkloadRecord } from "../results";
import { type Content, Html, html } from "./html";

/** Errors beyond these are drawn on them: zero has no place on a logarithmic axis. */
const ERROR_RANGE = [1e-16, 1] as const;
/** The testkit takes smaller errors for rounding. */
const ROUNDING = 1e-13;
const TRUE_ERROR = "true relative error";

const drawn = (error: number | null): number => Math.min(Math.max(error ?? NaN, ERROR_RANGE[0]), ERROR_RANGE[1]);
const markOf = ({ wrong, status }: Row): Point["mark"] =>
  wrong ? "alert" : status === "inaccurate" ? "open" : undefined;

/** A solver looks the same in every chart of a kind. */
function lookOf({ solvers, isPeer }: KindTable, solver: string): Omit<Series, "points"> {
  return { name: solver, style: seriesStyle(solvers.indexOf(solver)), dashed: isPeer(solver) };
}

function seriesOf(table: KindTable, rows: readonly Row[], pointOf: (row: Row) => Point): Series[] {
  const bySolver = groupBy(rows.filter(hasAnswer), ({ solver }) => solver);
  return table.solvers.flatMap((solver) => {
    const points = bySolver.get(solver)?.map((row) => ({ ...pointOf(row), mark: markOf(row) }));
    return points === undefined ? [] : [{ ...lookOf(table, solver), points }];
  });
}

async function chart(name: string, spec: Parameters<typeof renderSvg>[0]): Promise<Html> {
  // Vega escapes the text that it draws.
  const svg = new Html(await renderSvg(spec));
  return html`<div class="chart" role="img" aria-label="${name}">${svg}</div><button type="button" data-name="${name}">Save SVG</button>`;
}

export async function workPrecisionChart(table: KindTable, { id, uncertainty }: CaseRecord): Promise<Content> {
  const rows = table.solvers.flatMap((solver) => table.rowsOf(id, solver));
  const series = seriesOf(table, rows, ({ error, milliseconds }) => ({ x: drawn(error), y: milliseconds ?? NaN }));
  if (series.length === 0) return html`<p class="empty"><b>${id}</b>: no solver gave an answer.</p>`;
  const axes = { xTitle: TRUE_ERROR, yTitle: "time (ms)", xSpan: [ERROR_RANGE[0], 1e-8] };
  return chart(`work-precision ${id}`, logLogChart({ title: id, ...axes, series, shadeBelow: uncertainty }));
}

export async function claimsChart(table: KindTable): Promise<Content> {
  const rows = table.rows.filter(({ claimedError }) => claimedError !== null);
  const series = seriesOf(table, rows, ({ error, claimedError }) => ({ x: drawn(error), y: drawn(claimedError) }));
  if (series.length === 0) return undefined;
  const axes = { xTitle: TRUE_ERROR, yTitle: "claimed relative error", width: 320, height: 320 };
  const spec = logLogChart({ title: table.kind, ...axes, series, scatter: true, diagonal: true, shadeBelow: ROUNDING });
  return chart(`claimed against true error ${table.kind}`, spec);
}

export async function profileChart(table: KindTable, standings: readonly Standing[]): Promise<Content> {
  const series = standings
    .filter(({ solved }) => solved > 0)
    .map(({ solver, ratios }) => ({ ...lookOf(table, solver), ratios }));
  if (series.length < 2 || table.cases.length < 2) return undefined;
  const axes = { xTitle: "time over that of the fastest solver", yTitle: "cases solved", width: 320, height: 320 };
  return chart(`performance profile ${table.kind}`, performanceProfileChart({ title: table.kind, ...axes, series }));
}

export async function workloadChart({ id, sizeLabel, rows }: WorkloadRecord): Promise<Content> {
  const series = [...groupBy(rows.filter(hasAnswer), ({ entry }) => entry)].map(([name, steps]) => ({
    name,
    dashed: steps[0].peer,
    points: steps.map(({ size, milliseconds }) => ({ x: size, y: milliseconds ?? NaN })),
  }));
  if (series.length === 0) return undefined;
  return chart(`workload ${id}`, logLogChart({ title: id, xTitle: sizeLabel, yTitle: "time (ms)", series }));
}
