// `shooting/taylor`: the propagation matrices of Diaz, Fernández and Castro (1991), from exact Taylor coefficients.
// For formulas, at any order and up to the last digits.
import type { RealFunction, ResolvedProblem, Solver } from "@eigenwave/core";
import { boxed, requireSize } from "../marching/fixed";
import { LEVEL_FEATURES, type LevelProblem, solveLevels } from "../marching/levels";
import { conditionStart, DIRICHLET } from "../marching/starts";
import { type Expansion, generalExpansion, uniformExpansion } from "./coefficients";
import { criticalParameter } from "./critical-parameter";
import { evenGrid } from "./even";
import { taylorMethod } from "./graded";
import { PAPER_ORDER, scaleOf, type TaylorOptions, taylorOptions } from "./options";

type Kinds = "bound-states" | "sturm-liouville" | "critical-parameter";

export const taylor: Solver<Kinds, TaylorOptions> = {
  id: "shooting/taylor",
  kinds: ["bound-states", "sturm-liouville", "critical-parameter"],
  description: "Propagation matrices from Taylor series (Diaz, Fernández and Castro 1991)",
  features: LEVEL_FEATURES,
  priority: 40,
  options: taylorOptions,
  supports: (problem) =>
    functionsOf(problem).every((f) => f.taylor !== undefined) ||
    "it needs Taylor coefficients, which a JavaScript function does not have; give a formula or a table",
  solve(problem, context) {
    const { options } = context;
    const { steps, order } = options;
    requireSize(options, "steps", ["scale"]);
    if (problem.kind === "critical-parameter") return criticalParameter(problem, context);
    const expand = expansionOf(problem);
    if (steps === undefined) return solveLevels(problem, context, taylorMethod(expand, problem.tolerance, order));
    return solveLevels(problem, context, taylorMethod(expand, problem.tolerance), (band) => {
      const [left, right] = boxed(band);
      const [from, to] = problem.domain;
      // A formula that overflows on the way cannot be followed to infinity.
      const isHalfLine =
        Number.isFinite(from) && to === Infinity && band.terrain.survey.reach[1] > 1e6 * Math.abs(right.x);
      const starts = [left, isHalfLine ? conditionStart(Infinity, DIRICHLET, 1) : right] as const;
      const scale = isHalfLine ? scaleOf(options, band.terrain) : NaN;
      return evenGrid(expand, starts, { steps, order: order ?? PAPER_ORDER, scale, reference: band.high });
    });
  },
};

function functionsOf(problem: ResolvedProblem<Kinds>): RealFunction[] {
  if (problem.kind === "sturm-liouville") return [problem.p, problem.q, problem.w];
  if (problem.kind === "bound-states") return [problem.potential];
  return [problem.equationAt((problem.between[0] + problem.between[1]) / 2).potential];
}

function expansionOf(problem: LevelProblem): Expansion {
  if (problem.kind === "bound-states") {
    const { potential, kinetic, l } = problem;
    return uniformExpansion(potential, kinetic, 1, kinetic * l * (l + 1));
  }
  const { p, q, w } = problem;
  if (p.constant === undefined || w.constant === undefined) return generalExpansion(problem);
  return uniformExpansion(q, p.constant, w.constant, 0);
}
