// What `solve` computes from the wavefunctions on request, and how it is printed.
import { invalid, isEigenwaveError, type Problem, type Result, type ResultBase } from "@eigenwave/core";
import { errorDigit, rightDigits } from "@eigenwave/core/internal";
import { loadProblem } from "@eigenwave/core/node";
import { type LevelProblem, type Observables, type Observed, observe } from "@eigenwave/observables";
import { openRegistry, type RunFlags, runControls } from "./commands/shared";
import { EXIT } from "./exit";
import type { ObservableFlags } from "./input/observable-flags";
import { type Column, layOut } from "./output/columns";
import { STANDARD_STREAM, save } from "./output/files";
import type { Terminal } from "./output/terminal";
import { withinTime } from "./time-limit";
import { wavefunctionsCsv } from "./wavefunctions";

/** One value for each level; a matrix has one for each `column` too, which is a level of the second set. */
export interface Observable {
  readonly name: string;
  readonly unit?: string;
  readonly values: readonly (Observed & { readonly index: number; readonly column?: number })[];
}

interface Request {
  readonly problem: Problem;
  readonly result: ResultBase;
  readonly flags: ObservableFlags & RunFlags;
  readonly terminal: Terminal;
  solveAgain(problem: Problem): Promise<ResultBase>;
}

type LevelResult = Result<LevelProblem["kind"]>;

export async function computeObservables({
  problem,
  result,
  flags,
  terminal,
  solveAgain,
}: Request): Promise<Observable[]> {
  const registry = await openRegistry(flags);
  const controls = runControls(flags, terminal);
  const open = (given: Problem, solved: ResultBase): Observables =>
    observe(
      (again, options) => withinTime(controls.timeLimit, () => registry.solve(again, { ...controls, ...options })),
      given as LevelProblem,
      {
        result: solved as LevelResult,
      },
    );
  const levels = open(problem, result);
  const indices = (set: Observables): number[] => set.result.values.map(({ index }) => index as number);
  // JSON has no Infinity.
  const bounded = ({ value, error }: Observed): Observed => ({ value, error: Math.min(error, Number.MAX_VALUE) });
  const rows = indices(levels);
  const list = (name: string, values: Observed[], unit?: string): Observable => ({
    name,
    unit,
    values: values.map((entry, j) => ({ index: rows[j], ...bounded(entry) })),
  });
  const matrix = (name: string, values: Observed[][], columns: number[]): Observable => ({
    name,
    values: values.flatMap((row, i) =>
      row.map((entry, j) => ({ index: rows[i], column: columns[j], ...bounded(entry) })),
    ),
  });

  const found: Observable[] = [];
  for (const f of flags.expect ?? [])
    found.push(
      list(
        `<${f}>`,
        blaming("--expect", () => levels.expectation(f)),
      ),
    );
  if (flags.rotational)
    found.push(
      list(
        "B",
        blaming("--rotational", () => levels.rotationalConstants()),
        result.units?.energy,
      ),
    );
  if (flags.derivatives) {
    const derivatives = Object.entries(levels.derivatives());
    if (derivatives.length === 0) throw invalid("--derivatives", "the problem has no parameters");
    for (const [name, values] of derivatives) found.push(list(`dE/d${name}`, values));
  }
  for (const f of flags.matrix ?? [])
    found.push(
      matrix(
        `<i|${f}|j>`,
        blaming("--matrix", () => levels.matrix(f)),
        rows,
      ),
    );
  for (const [name, method] of [
    ["overlap", "overlaps"],
    ["Franck-Condon", "franckCondon"],
  ] as const) {
    const file = flags[method];
    if (file === undefined) continue;
    const second = await loadProblem(file);
    const other = open(second, await solveAgain(second));
    for (const warning of other.result.warnings) terminal.warn(`${file}: ${warning}`);
    if (other.result.status !== "converged") terminal.status = EXIT.inaccurate;
    found.push(matrix(name, levels[method](other), indices(other)));
  }
  for (const { name } of found.filter(({ values }) => values.some(({ error }) => error === Number.MAX_VALUE))) {
    terminal.warn(`${name} diverges, or cannot be told from an integral that does.`);
    terminal.status = EXIT.inaccurate;
  }

  if (flags.wavefunctions === STANDARD_STREAM) terminal.print(wavefunctionsCsv(levels.result, flags.grid));
  else if (flags.wavefunctions !== undefined)
    await save(flags.wavefunctions, wavefunctionsCsv(levels.result, flags.grid));
  else if (flags.grid !== undefined) throw invalid("", "--grid needs --wavefunctions");
  return found;
}

/** The library calls the user's function f; here it came with a flag. */
function blaming<T>(flag: string, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    if (!isEigenwaveError(error) || error.code !== "invalid-problem") throw error;
    throw invalid(flag, error.message.replace(/^f: /, ""));
  }
}

/** For CSV, where each becomes more rows. */
export function asResults(found: readonly Observable[], result: ResultBase): ResultBase[] {
  return found.map(({ name, unit, values }) => ({
    ...result,
    units: unit === undefined ? undefined : result.units,
    values: values.map((entry) => ({ label: name, ...entry })),
  }));
}

export function observableTables(found: readonly Observable[], result: ResultBase): string {
  const labels: Column = { title: "", cells: result.values.map(({ label }) => label) };
  const digits = ({ value, error }: Observed): string => rightDigits(value, error, error < 1e-3);
  const isMatrix = ({ values }: Observable): boolean => values.some(({ column }) => column !== undefined);
  const lists = found
    .filter((observable) => !isMatrix(observable))
    .flatMap(({ name, unit, values }): Column[] => [
      { title: unit === undefined ? name : `${name} (${unit})`, cells: values.map(digits), align: "point" },
      { title: "error", cells: values.map(({ error }) => errorDigit(error)) },
    ]);
  const matrices = found.filter(isMatrix).map(({ name, values }) => {
    const largest = values.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
    // Six digits keep a table readable; --json and --csv have the rest.
    const cell = ({ value, error }: Observed): string => fixedDigits(value, Math.max(error, 1e-6 * largest), digits);
    const columns = [...new Set(values.map(({ column }) => column))].map(
      (column): Column => ({
        title: String(column),
        cells: values.filter((entry) => entry.column === column).map(cell),
        align: "right",
      }),
    );
    const worst = values.reduce((most, { error }) => Math.max(most, error), 0);
    return `\n${name}, with errors up to ${errorDigit(worst)}\n\n${layOut([labels, ...columns])}`;
  });
  return (lists.length > 0 && result.values.length > 0 ? `\n${layOut([labels, ...lists])}` : "") + matrices.join("");
}

function fixedDigits(value: number, error: number, otherwise: (entry: Observed) => string): string {
  const decimals = -Math.ceil(Math.log10(2 * error));
  if (!(decimals >= 1 && decimals <= 12)) return otherwise({ value, error });
  return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
}
