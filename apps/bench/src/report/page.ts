import { createHash } from "node:crypto";
import { headlineAccuracy, kindTables, ladderOf } from "../analysis";
import type { Comparison } from "../baseline";
import { counted, threeDigits } from "../format";
import type { Results } from "../results";
import { tally } from "../summary";
import { SCRIPT, STYLE } from "./assets";
import { Captions } from "./captions";
import { bestSolvers, kindAnchor, leftOut, regressions, wrongAnswers } from "./findings";
import { type Content, Html, html, table } from "./html";
import { kindSection } from "./kind-section";
import { workloadSection } from "./workload-section";

const quoted = (word: string): string => (/^[\w./,=@:-]+$/.test(word) ? word : JSON.stringify(word));

function header(results: Results): Html {
  const { date, machine, settings, seconds, rows } = results;
  const software = Object.entries(machine.software ?? {}).map((pair) => pair.join(" "));
  const cores = machine.cores && counted(machine.cores, "core");
  const facts = [date?.slice(0, 10), machine.cpu, cores, machine.system, software.join(", ")].filter(Boolean);
  const [solvers, cases] = (["solver", "case"] as const).map((key) =>
    counted(new Set(rows.map((row) => row[key])).size, key),
  );
  const converged = rows.filter(({ status }) => status === "converged").length;
  const wrong = rows.filter((row) => row.wrong).length;
  const { load = 0, cores: coreCount = Infinity } = machine;
  return html`<header><h1>eigenwave benchmark</h1><p class="faint">${facts.join(" · ")}</p>
<p>${rows.length > 0 && `${solvers} on ${cases}. `}Measurements: ${tally(results)}.
${converged > 0 && `Of the converged answers, the references show ${wrong || "none"} to be wrong.`}
${seconds !== undefined && `Measuring took ${threeDigits(seconds)} s.`}
${load > 0.75 * coreCount && `The machine was busy (load ${load}), so times may be too long.`}</p>
${settings && html`<p><code>${["eigenwave-bench", ...settings.arguments.map(quoted)].join(" ")}</code></p>`}</header>`;
}

function method({ settings, solvers }: Results): Html {
  const lines = solvers.map(({ id, description }) => [id, description]);
  return html`<section id="method"><h2>Method</h2>
<p><b>Time</b> is the wall-clock time of one whole call of <code>solve</code>, with the reading of the problem and the
error estimate: the fastest of repeated runs, in a warmed-up worker thread that each solver has to itself. One thread
runs at a time${settings && `, and a solve is stopped after ${settings.timeLimit} s`}.
For a peer, only its numerical work is timed, on one thread, and it gives no error estimate.</p>
<p><b>True error</b> is the largest distance of a value from the case's independent reference, over the value's scale:
its modulus; for an eigenvalue, the distance to its nearest neighbour if that is larger; and 1 for phase shifts and
transition probabilities. <b>Claimed error</b> is the solver's own estimate, on the same scale. Charts draw errors below
10<sup>−16</sup> at 10<sup>−16</sup>, and errors above 1, or a wrong number of values, at 1.</p>
<p>A case is <b>solved</b> to some error if a converged run, at any tolerance, came within that error plus the
reference's uncertainty, and no run of that solver on it was wrong. Its time is that of the fastest such run.</p>
${lines.length > 0 && table("", ["solver", "method"], lines)}</section>`;
}

/** One document that needs no other file. */
export async function renderPage(results: Results, comparison: Comparison | undefined): Promise<string> {
  const captions = new Captions();
  const kinds = kindTables(results);
  const accuracy = headlineAccuracy(results);
  const sections: Content[] = [
    wrongAnswers(results),
    regressions(comparison),
    bestSolvers(kinds, ladderOf(results), captions),
    leftOut(results),
  ];
  for (const [place, kind] of kinds.entries())
    sections.push(await kindSection(kind, kindAnchor(place), accuracy, captions));
  sections.push(await workloadSection(results.workloads, captions), method(results));

  const scriptHash = createHash("sha256").update(SCRIPT).digest("base64");
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>eigenwave benchmark</title><style>${new Html(STYLE)}</style></head>
<body>${header(results)}
<nav>${kinds.map(({ kind }, place) => html`<a href="#${kindAnchor(place)}">${kind}</a> · `)}${results.workloads.length > 0 && html`<a href="#workloads">Workloads</a> · `}<a href="#method">Method</a></nav>
<main>${sections}</main><script>${new Html(SCRIPT)}</script></body></html>\n`.source;
}
