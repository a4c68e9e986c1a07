import { groupBy } from "../analysis";
import { duration, scientific, threeDigits } from "../format";
import type { WorkloadRecord, WorkloadRow } from "../results";
import type { Captions } from "./captions";
import { workloadChart } from "./charts";
import { type Content, type Html, html, table } from "./html";

function cell(row: WorkloadRow | undefined): Content {
  if (row === undefined) return undefined;
  const { milliseconds, flops, error, status, message } = row;
  if (milliseconds === null) return html`<em>${status}</em>${status === "failed" && html`<small>${message}</small>`}`;
  const rate = flops !== undefined && html`<small>${threeDigits(flops / milliseconds / 1e6)} GFLOP/s</small>`;
  const note = message !== undefined && html`<small>${message}</small>`;
  return [duration(milliseconds), rate, note, error !== null && html`<small>error ${scientific(error)}</small>`];
}

function workloadTable({ rows, sizeLabel }: WorkloadRecord): Html {
  const entries = groupBy(rows, ({ entry }) => entry);
  const lines = [...new Set(rows.map(({ size }) => size))].map((size) => [
    size,
    ...[...entries.values()].map((steps) => cell(steps.find((row) => row.size === size))),
  ]);
  return table("r".repeat(entries.size + 1), [sizeLabel, ...entries.keys()], lines);
}

export async function workloadSection(workloads: readonly WorkloadRecord[], captions: Captions): Promise<Content> {
  const parts: Html[] = [];
  for (const workload of workloads) {
    const figure = captions.figure(await workloadChart(workload), workload.description);
    parts.push(html`<h3>${workload.id}</h3><div class="figures">${figure}${workloadTable(workload)}</div>\n`);
  }
  return parts.length > 0 && html`<section id="workloads"><h2>Workloads</h2>${parts}</section>`;
}
