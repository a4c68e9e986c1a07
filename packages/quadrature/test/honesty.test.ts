import { compileFormula } from "@eigenwave/functions/internal";
import { createRegistry } from "@eigenwave/registry";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../tooling/testing/seeded";
import quadrature from "../src";
import { integralFamilies, phaseFamilies } from "./families";

const registry = createRegistry([quadrature]);
/** Set EIGENWAVE_RUNS for a longer run. */
const cases = Number(process.env.EIGENWAVE_RUNS ?? 6);
/** The rounding of the closed forms themselves. */
const SLACK = 1e-14;

function withCallbacks(problem) {
  const formulas = ["integrand", "potential", "f"].filter((name) => name in problem);
  const compiled = formulas.map((name) => [name, compileFormula(problem[name], ["x"], problem.parameters)]);
  return { ...problem, ...Object.fromEntries(compiled) };
}

describe.each(["formulas", "callbacks"])("given as %s", (form) => {
  // No sampling can find those peaks.
  const families = Object.entries({ ...integralFamilies, ...phaseFamilies }).filter(
    ([name]) => form === "formulas" || name !== "narrow far peak",
  );

  test.each(families)("%s: the error claimed covers the true one", (name, family) => {
    const random = seeded(name.length + form.length * 1000 + (form === "formulas" ? 0 : 500));
    for (let count = 0; count < cases; count++) {
      const { problem, exact } = family(random);
      const tolerance = [1e-10, 1e-6, 1e-3][count % 3];
      const { values, status } = registry.solve({
        ...(form === "formulas" ? problem : withCallbacks(problem)),
        tolerance,
      });
      const shown = JSON.stringify({ ...problem, tolerance });
      expect(Math.abs(values[0].value - exact), shown).toBeLessThanOrEqual(values[0].error + SLACK * Math.abs(exact));
      if (tolerance >= 1e-6 && !(problem.k > 0)) expect(status, shown).toBe("converged");
    }
  });
});
