// What the user has entered, as a problem and as a link.
import type { Problem } from "eigenwave";
import * as v from "valibot";

const MAX_PARAMETERS = 24;
const MAX_LEVELS = 1000;
const NOT_PARAMETERS = ["x", "r", "pi", "inf"];

const text = v.pipe(v.string(), v.maxLength(10_000));
const finite = v.pipe(v.number(), v.finite());
const stateSchema = v.object({
  potential: text,
  from: text,
  to: text,
  kinetic: text,
  l: text,
  levels: text,
  tolerance: text,
  parameters: v.pipe(
    v.array(v.object({ name: text, value: finite, min: finite, max: finite })),
    v.maxLength(MAX_PARAMETERS),
  ),
  /** It takes the place of `potential`. */
  table: v.optional(v.object({ name: text, x: v.array(finite), y: v.array(finite) })),
});

export type State = v.InferOutput<typeof stateSchema>;
export type Parameter = State["parameters"][number];

export const TEXT_FIELDS = ["potential", "from", "to", "kinetic", "l", "levels", "tolerance"] as const;
export type TextField = (typeof TEXT_FIELDS)[number];

export function linkOf(state: State): string {
  return `#${encodeURIComponent(JSON.stringify(state))}`;
}

/** Undefined if the link is damaged. */
export function stateOfLink(hash: string): State | undefined {
  try {
    return v.parse(stateSchema, JSON.parse(decodeURIComponent(hash.slice(1))));
  } catch {
    return undefined;
  }
}

/** A slider around a value. */
export function parameterAt(name: string, value: number): Parameter {
  const reach = 2 * value || 1;
  return { name, value, min: value > 0 ? 0 : reach < 0 ? reach : -1, max: value < 0 ? 0 : reach };
}

/** One for each name in the formulas that is no variable, constant or function; those known keep their values. */
export function parametersOf(state: State, known: readonly Parameter[]): Parameter[] {
  const formulas = [state.table ? "" : state.potential, state.from, state.to, state.kinetic, state.l].join(" ; ");
  const words = [...formulas.matchAll(/(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|([\p{L}_][\p{L}\p{N}_]*)(\s*\()?/gu)];
  const names = words.flatMap(([, name, call]) => (name && !call && !NOT_PARAMETERS.includes(name) ? [name] : []));
  return [...new Set(names)]
    .slice(0, MAX_PARAMETERS)
    .map((name) => known.find((other) => other.name === name) ?? parameterAt(name, 1));
}

/** Throws an error with the `path` of the field at fault, as `solve` does. */
export function problemOf(state: State): Problem<"bound-states"> {
  const { table, from, to, parameters } = state;
  const constant = (entry: string): number | string =>
    entry.trim() !== "" && Number.isFinite(Number(entry)) ? Number(entry) : entry;
  const optional = (entry: string): number | string | undefined => (entry.trim() === "" ? undefined : constant(entry));
  const count = Number(state.levels);
  const isAll = state.levels.trim().toLowerCase() === "all";
  if (!isAll && !(Number.isInteger(count) && count >= 1 && count <= MAX_LEVELS)) {
    throw Object.assign(new Error(`must be a whole number from 1 to ${MAX_LEVELS}, or all`), { path: "states" });
  }
  return {
    kind: "bound-states",
    potential: table ? { x: table.x, y: table.y } : state.potential,
    parameters:
      parameters.length > 0 ? Object.fromEntries(parameters.map(({ name, value }) => [name, value])) : undefined,
    domain: table && `${from}${to}`.trim() === "" ? undefined : [constant(from), constant(to)],
    kinetic: optional(state.kinetic),
    l: optional(state.l),
    states: isAll ? "all" : { from: 0, to: count - 1 },
    tolerance: optional(state.tolerance),
  };
}

/** The field on the page for the `path` of an error. */
export function fieldOfPath(path = ""): TextField {
  if (path.startsWith("domain")) return path === "domain[0]" ? "from" : "to";
  if (path.startsWith("states")) return "levels";
  return path === "kinetic" || path === "l" || path === "tolerance" ? path : "potential";
}
