import type { Plugin } from "@eigenwave/core";
import { perturbation } from "./perturbation/solver";

const shooting: Plugin = {
  name: "@eigenwave/shooting",
  description: "Shooting methods",
  solvers: [perturbation],
};

export default shooting;
