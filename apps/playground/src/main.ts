import { messageOf } from "@eigenwave/core/internal";
import type { Figure } from "@eigenwave/plot";
import type { Problem } from "eigenwave";
import { Background } from "./background";
import { byId, element, fillTable, showFault } from "./dom";
import { draw } from "./draw";
import { EXAMPLES } from "./examples";
import { parameterRow } from "./sliders";
import {
  fieldOfPath,
  linkOf,
  type Parameter,
  parametersOf,
  problemOf,
  type State,
  stateOfLink,
  TEXT_FIELDS,
} from "./state";
import { readTable } from "./table-file";
import type { Answer } from "./worker";

const SLOW_MILLISECONDS = 250;
const MAX_LINK_LENGTH = 60_000;

const input = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const svg = byId<SVGSVGElement>("figure");
const examples = byId<HTMLSelectElement>("example");
const [[firstName, firstExample]] = EXAMPLES;

let state: State = structuredClone(firstExample);
/** Every parameter seen so far, so that a slip while typing does not lose its value. */
let remembered: Parameter[] = [];
let problem: Problem | undefined;
let figure: Figure | undefined;
let slowTimer: ReturnType<typeof setTimeout> | undefined;

const solver = new Background((answer, isLatest) => {
  if (isLatest) clearTimeout(slowTimer);
  if (isLatest || answer.fault === undefined) show(answer);
});
const comparer = new Background(({ rows, fault }) => {
  notify(fault?.message ?? "");
  fillTable(byId("comparison"), rows ?? []);
  byId("comparison").hidden = rows === undefined;
  byId("comparison").scrollIntoView({ block: "nearest" });
});

function notify(text: string): void {
  byId("notice").textContent = text;
}

function show(answer: Answer): void {
  const { fault, rows = [], warnings = [], summary = "" } = answer;
  document.body.classList.toggle("stale", fault !== undefined);
  byId("status").textContent = fault ? "No result" : summary;
  byId("warnings").replaceChildren(...warnings.map((warning) => element("li", {}, warning)));
  showFault(fault && input(fieldOfPath(fault.path)), fault?.message.replace(`${fault.path}: `, ""));
  if (fault) return;
  figure = answer.figure;
  if (figure) draw(svg, figure);
  fillTable(byId("values"), rows);
}

function solve(): void {
  clearTimeout(slowTimer);
  comparer.cancel();
  byId("comparison").hidden = true;
  notify("");
  try {
    problem = problemOf(state);
  } catch (error) {
    problem = undefined;
    solver.cancel();
    show({ fault: { message: messageOf(error), path: (error as { path?: string }).path } });
    return;
  }
  solver.ask({ task: "solve", problem });
  slowTimer = setTimeout(() => {
    document.body.classList.add("stale");
    byId("status").textContent = "Solving…";
  }, SLOW_MILLISECONDS);
  if (byId<HTMLDetailsElement>("source").open) showProblemFile();
}

function showProblemFile(): string {
  const text = problem ? `${JSON.stringify(problem, null, 2)}\n` : "";
  byId<HTMLTextAreaElement>("file-text").value = text;
  return text;
}

function updateParameters(): void {
  state.parameters = parametersOf(state, remembered);
  remembered = [...new Set([...state.parameters, ...remembered])];
  byId("parameters").replaceChildren(...state.parameters.map((parameter) => parameterRow(parameter, solve)));
}

function load(loaded: State, exampleName = ""): void {
  state = structuredClone(loaded);
  remembered = state.parameters;
  examples.value = exampleName;
  for (const name of TEXT_FIELDS) input(name).value = state[name];
  const { table } = state;
  if (table) input("potential").value = `${table.name}: ${table.x.length} points`;
  input("potential").readOnly = table !== undefined;
  byId("remove-table").hidden = table === undefined;
  updateParameters();
  solve();
}

function loadLink(): void {
  const linked = stateOfLink(location.hash);
  if (linked) load(linked);
  else load(firstExample, firstName);
  if (!linked && location.hash.length > 1) notify("The link is damaged, so this is an example instead.");
}

async function loadTable(file: File | undefined): Promise<void> {
  if (file === undefined) return;
  try {
    load({ ...state, table: await readTable(file), from: "", to: "" });
  } catch (error) {
    showFault(input("file"), `${file.name}: ${messageOf(error)}`);
  }
  input("file").value = "";
}

async function copy(text: string, done: string, otherwise: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify(done);
  } catch {
    notify(otherwise);
  }
}

examples.append(
  element("option", { value: "", hidden: true }, "Your own"),
  ...[...EXAMPLES.keys()].map((name) => element("option", {}, name)),
);
examples.onchange = () => load(EXAMPLES.get(examples.value) ?? state, examples.value);
for (const name of TEXT_FIELDS) {
  input(name).oninput = () => {
    state[name] = input(name).value;
    if (name === "potential") examples.value = "";
    updateParameters();
    solve();
  };
}
byId("problem").onsubmit = (event) => event.preventDefault();
byId("source").ontoggle = showProblemFile;
input("file").onchange = () => loadTable(input("file").files?.[0]);
byId("remove-table").onclick = () =>
  load({ ...state, table: undefined, from: state.from || "-inf", to: state.to || "inf" });
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
};
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  loadTable(event.dataTransfer?.files[0]);
};
byId("compare").onclick = () => {
  if (problem === undefined) return;
  notify("Comparing…");
  comparer.ask({ task: "compare", problem });
};
byId("copy").onclick = () => {
  byId<HTMLDetailsElement>("source").open = true;
  copy(showProblemFile(), "Copied. Save it as problem.json for eigenwave solve.", "Copy the text below.");
};
byId("share").onclick = () => {
  const link = linkOf(state);
  if (link.length > MAX_LINK_LENGTH) return notify("The table is too long for a link; copy the problem file instead.");
  history.replaceState(null, "", link);
  return copy(location.href, "The link is copied.", "The link is in the address bar.");
};
addEventListener("hashchange", loadLink);
new ResizeObserver(() => figure && draw(svg, figure)).observe(svg);
loadLink();
