// Solves off the page's thread, and answers with text and curves that are ready to show.
import { errorDigit, messageOf, rightDigits } from "@eigenwave/core/internal";
import { type Figure, resultFigure } from "@eigenwave/plot";
import { builtinPlugins, createRegistry, type Problem, type ResultBase, type ResultValue } from "eigenwave";

const SOLVE_MILLISECONDS = 20_000;
const COMPARE_MILLISECONDS = 2000;
const MAX_ROWS = 1000;

export interface Request {
  readonly task: "solve" | "compare";
  readonly problem: Problem;
}

export interface Answer {
  /** With its header first. */
  readonly rows?: readonly (readonly string[])[];
  readonly figure?: Figure;
  readonly summary?: string;
  readonly warnings?: readonly string[];
  readonly fault?: { readonly message: string; readonly path?: string };
}

const registry = createRegistry(builtinPlugins);

function digits({ value, error, interpolationError = 0 }: ResultValue, { status }: ResultBase): string {
  return rightDigits(value, Math.max(error, interpolationError), status === "converged" && interpolationError <= error);
}

function solved(problem: Problem): Answer {
  const result = registry.solve(problem, { timeLimit: SOLVE_MILLISECONDS });
  const { values, status, solver, stats, warnings } = result;
  const errorsOf = ({ error, interpolationError }: ResultValue): string[] =>
    (interpolationError === undefined ? [error] : [error, interpolationError]).map(errorDigit);
  const header = [
    "level",
    "energy",
    "error",
    ...(values[0]?.interpolationError === undefined ? [] : ["interpolation error"]),
  ];
  return {
    rows: [
      header,
      ...values.slice(0, MAX_ROWS).map((entry) => [entry.label, digits(entry, result), ...errorsOf(entry)]),
    ],
    figure: resultFigure(problem, result),
    summary: `${status}, by ${solver} in ${stats.milliseconds.toFixed(1)} ms`,
    warnings:
      values.length > MAX_ROWS ? [...warnings, `Only ${MAX_ROWS} of ${values.length} levels are listed.`] : warnings,
  };
}

function compared(problem: Problem): Answer {
  const rows = registry.compare(problem, { timeLimit: COMPARE_MILLISECONDS }).map(({ solver, result, error }) => {
    if (result === undefined) return [solver, error.code === "unsupported" ? "declines" : "failed", "", "", ""];
    const ends = [result.values[0], result.values.at(-1)].map((entry) => (entry ? digits(entry, result) : ""));
    return [solver, result.status, result.stats.milliseconds.toFixed(1), ...ends];
  });
  return { rows: [["solver", "status", "ms", "lowest level", "highest level"], ...rows] };
}

addEventListener("message", ({ data: { task, problem } }: MessageEvent<Request>) => {
  try {
    postMessage(task === "solve" ? solved(problem) : compared(problem));
  } catch (error) {
    postMessage({ fault: { message: messageOf(error), path: (error as { path?: string }).path } } satisfies Answer);
  }
});
