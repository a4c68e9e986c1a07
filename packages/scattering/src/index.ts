import type { Plugin } from "@eigenwave/core";

const plugin: Plugin = {
  name: "@eigenwave/scattering",
  description: "Phase shifts, t-matrices and cross sections.",
  solvers: [],
};

export default plugin;
