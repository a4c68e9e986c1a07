import type { Explanation, SolverInfo } from "@eigenwave/registry";
import type { Command } from "commander";
import { problemFlags } from "../input/problem-flags";
import { readProblem } from "../input/read-problem";
import { layOut } from "../output/columns";
import { json } from "../output/machine";
import type { Terminal } from "../output/terminal";
import { type CommonFlags, openRegistry, problemCommand, reportFaults } from "./shared";

const DESCRIPTION = "list the solvers; with a problem, say which support it and why the others do not";
const EXAMPLES = ["--plugin ./my-solver.js", "problem.yaml --json"];

export function addSolvers(program: Command, terminal: Terminal): void {
  problemCommand(program, "solvers", DESCRIPTION, EXAMPLES).action(
    async (file: string | undefined, flags: CommonFlags) => {
      const registry = reportFaults(await openRegistry(flags), terminal);
      if (file === undefined && Object.keys(problemFlags(flags)).length === 0) {
        terminal.print(flags.json ? json(registry.solvers()) : catalogue(registry.solvers()));
      } else {
        const explanation = registry.explain(await readProblem(file, flags));
        terminal.print(flags.json ? json(explanation.solvers) : explanationTable(explanation));
      }
    },
  );
}

function catalogue(solvers: readonly SolverInfo[]): string {
  const entries = solvers.map((solver) => {
    const facts = [solver.description, `kinds: ${solver.kinds.join(", ")}`];
    if (solver.features.length > 0) facts.push(`features: ${solver.features.join(", ")}`);
    return `${[`${solver.id} (${solver.package})`, ...facts].filter(Boolean).join("\n  ")}\n`;
  });
  return entries.join("\n");
}

function explanationTable({ solvers, reason }: Explanation): string {
  const table = layOut([
    { title: "solver", cells: solvers.map(({ id }) => id) },
    { title: "supported", cells: solvers.map((solver) => (solver.supported ? "yes" : `no: ${solver.reason}`)) },
  ]);
  return `${table}\n${reason}\n`;
}
