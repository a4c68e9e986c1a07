import { createRegistry } from "@eigenwave/registry";
import { fixtures } from "@eigenwave/test-fixtures";
import { expect } from "vitest";
import nystrom from "../src";

const registry = createRegistry([nystrom]);

export const solveWith = (method, problem) =>
  registry.solve({ kind: "bound-states", ...problem }, { solver: `nystrom/${method}` });

export const fixture = (name) => fixtures.find(({ id }) => id === name);

/** Converged, and each value within its own error of the exact one. */
export function expectLevels(result, exact, slack = 1e-14) {
  expect(result.status).toBe("converged");
  expect(result.values).toHaveLength(exact.length);
  for (const [n, { value, error }] of result.values.entries()) {
    expect(Math.abs(value - exact[n])).toBeLessThanOrEqual(error + slack * Math.abs(exact[n]));
  }
}
