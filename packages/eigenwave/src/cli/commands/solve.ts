import { invalid, type Problem, type ResultBase } from "@eigenwave/core";
import { remarksOf, withRemarks } from "@eigenwave/core/internal";
import type { Command } from "commander";
import { exitStatusOfResults } from "../exit";
import { assignments } from "../input/flag-values";
import {
  addObservableFlags,
  type ObservableFlags,
  requireFreeOutput,
  wantsObservables,
} from "../input/observable-flags";
import { readProblem } from "../input/read-problem";
import { type RegistryLoader, solveLazily } from "../lazy-solve";
import { METHOD_PACKAGES } from "../method-packages";
import { STANDARD_STREAM, savePlot } from "../output/files";
import { csv, json } from "../output/machine";
import { resultTable } from "../output/result-table";
import type { Terminal } from "../output/terminal";
import { withinTime } from "../time-limit";
import { addRunFlags, openRegistry, problemCommand, type RunFlags, reportFaults, runControls } from "./shared";

interface SolveFlags extends RunFlags, ObservableFlags {
  readonly solver?: string;
  readonly option?: Record<string, unknown>;
}

const EXAMPLES = [
  "problem.yaml --tolerance 1e-12 --csv",
  '--potential "x^4 - 5*x^2" --domain -inf,inf --states 0..5',
  '--potential "-Z/r" --parameter Z=2 --domain 0,inf --kinetic 0.5 --l 1',
  "--table curve.dat --mass 0.9796 --units cm-1,angstrom,u --between 0,10000",
  'morse.yaml --expect "r^2" --rotational --franck-condon upper.yaml',
  '--p "1 - x^2" --domain -1,1 --json',
];

export function addSolve(program: Command, terminal: Terminal): void {
  addObservableFlags(addRunFlags(problemCommand(program, "solve", "solve a problem", EXAMPLES)))
    .option("--solver <id>", "use this solver and no other")
    .option("--option <name=value>", "an option of that solver; repeatable", assignments)
    .action(async (file: string | undefined, flags: SolveFlags) => {
      const printsWavefunctions = flags.wavefunctions === STANDARD_STREAM;
      if (printsWavefunctions) requireFreeOutput(flags);
      const problem = withSolverOptions(await readProblem(file, flags), flags);
      const load: RegistryLoader = async (packages) => {
        const registry = await openRegistry(flags, packages);
        // A plugin may seem faulty only because a package that it builds on is not loaded yet.
        return packages === METHOD_PACKAGES ? reportFaults(registry, terminal) : registry;
      };
      const options = { ...runControls(flags, terminal), solver: flags.solver };
      const result = await solveLazily(problem, options, METHOD_PACKAGES, load);
      const extras = wantsObservables(flags) ? await import("../observables") : undefined;
      const solveAgain = async (other: Problem): Promise<ResultBase> =>
        solveLazily(other, options, METHOD_PACKAGES, load);
      const found = await extras?.computeObservables({ problem, result, flags, terminal, solveAgain });
      if (flags.json) terminal.print(json(found?.length ? { ...result, observables: found } : result));
      else if (flags.csv) terminal.print(csv([result, ...(extras?.asResults(found ?? [], result) ?? [])]));
      else if (!printsWavefunctions)
        terminal.print(resultTable(result) + (extras?.observableTables(found ?? [], result) ?? ""));
      if (!flags.json) for (const warning of result.warnings) terminal.warn(warning);
      terminal.status ||= exitStatusOfResults([result]);
      if (flags.plot === undefined) return;
      const registry = await openRegistry(flags);
      const solve = (other: Problem): ResultBase => withinTime(options.timeLimit, () => registry.solve(other, options));
      await savePlot(flags.plot, terminal, ({ resultFigure }) => resultFigure(problem, result, solve));
    });
}

function withSolverOptions(problem: Problem, { solver = problem.solver, option }: SolveFlags): Problem {
  if (option === undefined) return problem;
  if (solver === undefined) throw invalid("", "--option needs --solver");
  const fromFile = (problem.solver ?? solver) === solver ? problem.options : undefined;
  return withRemarks({ ...problem, solver, options: { ...fromFile, ...option } }, remarksOf(problem));
}
