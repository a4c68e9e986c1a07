import { createRegistry } from "@eigenwave/registry";
import shooting from "../../src/index";

const registry = createRegistry([shooting]);

export const solve = (fields) => registry.solve({ kind: "pt-periodic", solver: "shooting/pt", ...fields });
