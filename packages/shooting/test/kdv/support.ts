import { createRegistry } from "@eigenwave/registry";
import shooting from "../../src/index";

const registry = createRegistry([shooting]);

export const solve = (fields, controls?) =>
  registry.solve({ kind: "kdv-spectrum", solver: "shooting/kdv", ...fields }, controls);
