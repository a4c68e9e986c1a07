// `shooting/perturbation`: Ixaru's (1984) constant perturbation method to any order, on a mesh that does not depend
// on the energy, with levels bracketed by node counts. The first choice for any local potential.
import type { Solver } from "@eigenwave/core";
import { solveLevels } from "./levels";

export const perturbation: Solver<"bound-states" | "sturm-liouville"> = {
  id: "shooting/perturbation",
  kinds: ["bound-states", "sturm-liouville"],
  description: "High-order piecewise perturbation with node counting; the default for local potentials",
  features: ["infinite-domain", "periodic", "mixed-boundary", "centrifugal", "energy-window", "all-states"],
  priority: 100,
  options: {},
  solve: solveLevels,
};
