import type { Plugin } from "@eigenwave/core";
import { kdv } from "./kdv/solver";
import { perturbation } from "./perturbation/solver";
import { pt } from "./pt/solver";

const shooting: Plugin = {
  name: "@eigenwave/shooting",
  description: "Shooting methods",
  solvers: [perturbation, kdv, pt],
};

export default shooting;
