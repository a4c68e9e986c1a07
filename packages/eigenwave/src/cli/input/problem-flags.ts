// The flags that state a problem, or change the one in a file.
import { invalid } from "@eigenwave/core";
import { BUILTIN_KINDS, compileKind, isRecord } from "@eigenwave/core/internal";
import { nearestName } from "@eigenwave/functions/internal";
import { type Command, Option } from "commander";
import * as parse from "./flag-values";
import { namesIn } from "./names";

type Fields = Record<string, unknown>;
type Flag = readonly [syntax: string, description: string, parser: (text: string, earlier?: Fields) => unknown];

// A flag sets the field of its own name, but for those that applyFlags() takes out.
const FLAGS: readonly Flag[] = [
  ["--potential <formula>", "V in x or r; or a list of terms in JSON", parse.anyValue],
  ["--table <file>", "V from a file of points", String],
  ["--columns <x,y>", "the table's columns, counted from 1 (default: 1,2)", parse.pair],
  ["--tail <limit,power>", "continue the table as limit - C/x^power", parse.pair],
  ["--interpolation <scheme>", "how the table is interpolated", String],
  ["--domain <a,b>", "either end may be infinite: -inf,inf", parse.pair],
  ["--states <range>", "0..9 (the default), one index, or all", parse.states],
  ["--between <low,high>", "every level in this energy window; or the range of a critical parameter", parse.pair],
  ["--l <number>", "angular momentum (default: 0)", parse.anyValue],
  ["--kinetic <number>", "ħ²/2m (default: 1)", parse.scalar],
  ["--mass <number>", "the reduced mass; needs --units", parse.scalar],
  ["--units <energy,length,mass>", "such as cm-1,angstrom,u or hartree,bohr,me", parse.units],
  ["--parameter <name=value>", "a constant for the formulas; repeatable", parse.assignments],
  ["--boundary <condition>", "periodic, dirichlet (the default), neumann, or LEFT,RIGHT", parse.boundary],
  ["--left <condition>", "dirichlet, neumann, or α,β for α·y + β·p·y′ = 0", parse.endCondition],
  ["--right <condition>", "the same at the right end", parse.endCondition],
  ["--p <formula>", "p in -(p y′)′ + q y = λ w y (default: 1)", parse.anyValue],
  ["--q <formula>", "q (default: 0)", parse.anyValue],
  ["--w <formula>", "w (default: 1)", parse.anyValue],
  ["--integrand <formula>", "f in ∫ f dx", parse.anyValue],
  ["--breakpoints <x,...>", "places of jumps and narrow features", parse.list],
  ["--tolerance <number>", "relative accuracy (default: 1e-10)", parse.scalar],
  ["--absolute-tolerance <number>", "absolute accuracy (default: 0)", parse.scalar],
  ["--kind <name>", "needed only where the other flags do not imply it", String],
  ["--set <field=value>", "any field of any kind, as a number, formula or JSON; repeatable", parse.assignments],
];

const CONFLICTS: Readonly<Record<string, string>> = { table: "potential", between: "states", mass: "kinetic" };
const KIND_BY_FIELD = {
  potential: "bound-states",
  integrand: "integral",
  p: "sturm-liouville",
  q: "sturm-liouville",
  w: "sturm-liouville",
};

export function addProblemFlags(command: Command): Command {
  for (const [syntax, description, parser] of FLAGS) {
    const option = new Option(syntax, description).argParser<unknown>(parser as (text: string) => unknown);
    command.addOption(
      option.conflicts(CONFLICTS[option.name()] ?? []).helpGroup("The problem (flags override the file):"),
    );
  }
  return command;
}

/** Those of a command's options that concern the problem. */
export function problemFlags(options: object): Fields {
  const names = FLAGS.map(([syntax]) => new Option(syntax).attributeName());
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));
}

const withoutUndefined = (fields: Fields): Fields =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
const merged = (base: unknown, changes: unknown): Fields => ({
  ...(isRecord(base) ? base : {}),
  ...withoutUndefined(changes as Fields),
});

/** The file's problem, if any, with the flags laid over it. */
export function applyFlags(file: Fields | undefined, flags: Fields): Fields {
  const { table, columns, tail, interpolation, between, parameter, left, right, set, ...plain } = flags;
  const problem: Fields = { ...file, ...plain };
  const [limit, power] = Array.isArray(tail) ? tail : [];
  const tableSettings = withoutUndefined({ columns, interpolation, tail: tail && { limit, power } });
  const [straySetting] = Object.keys(tableSettings);
  if (table !== undefined) problem.potential = { table, ...tableSettings };
  else if (straySetting !== undefined) throw invalid("", `--${straySetting} needs --table`);
  if (parameter !== undefined) problem.parameters = merged(problem.parameters, parameter);
  if (left !== undefined || right !== undefined) {
    if (typeof plain.boundary === "string")
      throw invalid("", `--boundary ${plain.boundary} cannot go with --left or --right`);
    const { boundary } = problem;
    problem.boundary = merged(parse.isEndName(boundary) ? { left: boundary, right: boundary } : boundary, {
      left,
      right,
    });
  }
  if ("mass" in plain) delete problem.kinetic;
  if ("kinetic" in plain) delete problem.mass;
  Object.assign(problem, set);
  if (file === undefined) problem.kind ??= impliedKind(problem);
  return between === undefined ? problem : { ...problem, ...windowFields(problem, between), ...(set as Fields) };
}

/** The fields that a flag sets, where it is not the one of its own name. */
const FIELDS_OF_FLAG: Readonly<Record<string, readonly string[]>> = {
  table: ["potential"],
  between: ["between", "states"],
  parameter: ["parameters"],
  left: ["boundary"],
  right: ["boundary"],
};

/** A warning for each flag whose field `--set` replaces. */
export function overriddenFlags({ set, ...flags }: Fields): string[] {
  if (!isRecord(set)) return [];
  return Object.keys(flags).flatMap((flag) =>
    (FIELDS_OF_FLAG[flag] ?? [flag])
      .filter((field) => field in set)
      .map((field) => `${parse.flagOf(flag)} has no effect, as --set replaces ${field}.`),
  );
}

/** Some kinds have a field `between`; the others select their `states` with it. */
function windowFields(problem: Fields, between: unknown): Fields {
  const kind = BUILTIN_KINDS.find(({ name }) => name === problem.kind);
  // The kinds of plugins are not loaded yet, so the problem itself must show the field.
  if (kind === undefined) return "between" in problem ? { between } : { states: { between } };
  const fields = compileKind(kind).fields.schema.properties as Fields;
  if ("between" in fields) return { between };
  if ("states" in fields) return { states: { between } };
  throw invalid("--between", `the kind ${kind.name} has no window to set`);
}

/** Refuses a `--parameter` that nothing in `users` mentions, if it is a slip for one that the file declares. */
export function requireSpeltParameters(file: Fields, { parameter }: Fields, users: unknown): void {
  if (!isRecord(parameter) || !isRecord(file.parameters)) return;
  const declared = Object.keys(file.parameters);
  const used = namesIn(users);
  for (const name of Object.keys(parameter)) {
    const meant = declared.includes(name) || used.has(name) ? undefined : nearestName(name, declared);
    if (meant !== undefined)
      throw invalid("--parameter", `the problem has no parameter "${name}"; did you mean "${meant}"?`);
  }
}

function impliedKind(problem: Fields): string {
  const implied = Object.entries(KIND_BY_FIELD).find(([field]) => field in problem);
  if (implied !== undefined) return implied[1];
  throw invalid("", "no problem is given: name a file, or - for standard input, or use --potential, --table or --kind");
}
