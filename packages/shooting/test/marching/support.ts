import { createRegistry } from "@eigenwave/registry";
import shooting from "../../src/index";

const registry = createRegistry([shooting]);

export const by = (method) => (problem, options?) =>
  registry.solve({ ...problem, solver: `shooting/${method}`, options });
export const valuesOf = (result) => result.values.map(({ value }) => value);
export const largestDistance = (values, expected) =>
  values.length === expected.length ? Math.max(...values.map((value, n) => Math.abs(value - expected[n]))) : Infinity;
export const lowest = (count) => ({ from: 0, to: count - 1 });
export const only = (index) => ({ from: index, to: index });
