// `wkb/quantization`: the phase-integral condition of first, third or fifth order, by the quadrature of Luppi (1987).
import { field, invalid, type ResolvedBoundStates, type Solver } from "@eigenwave/core";
import { solveLevels } from "./levels/levels";
import type { Order } from "./phase-terms";
import { solveReggePoles, whyNoPoles } from "./regge/poles";

const order = field
  .integer({ min: 1, max: 5 })
  .map((value, path) => {
    if (value % 2 === 0) throw invalid(path, `must be 1, 3 or 5, got ${value}`);
    return value as Order;
  })
  .describe("The order of the condition: 1, 3 or 5. Without it 5, and a Regge pole is corrected to the tolerance.")
  .optional();

export const quantization: Solver<"bound-states" | "regge-poles", { readonly order: Order | undefined }> = {
  id: "wkb/quantization",
  kinds: ["bound-states", "regge-poles"],
  description: "Phase-integral quantisation of order 1, 3 or 5, for the levels of one well and for Regge poles",
  features: ["infinite-domain", "centrifugal", "mixed-boundary", "energy-window", "all-states", "complex"],
  priority: 1,
  options: { order },
  supports: (problem) => (problem.kind === "regge-poles" ? whyNoPoles(problem) : whyNoLevels(problem)) ?? true,
  solve: (problem, context) =>
    problem.kind === "regge-poles"
      ? solveReggePoles(problem, context.options.order, context)
      : solveLevels(problem, context.options.order ?? 5, context),
};

function whyNoLevels({ boundary }: ResolvedBoundStates): string | undefined {
  const isPlain = boundary !== "periodic" && [boundary.left, boundary.right].every((end) => end.includes(0));
  return isPlain ? undefined : "it takes only Dirichlet and Neumann conditions";
}
