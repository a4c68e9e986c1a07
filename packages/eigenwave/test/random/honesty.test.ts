// Any solver may decline a problem or give up on it, but what it calls converged must be right.
import { expect, it } from "vitest";
import { forMembers } from "../../../../tooling/testing/families";
import { isEigenwaveError, solve } from "../../src/index";
import { LEVEL_FAMILIES } from "./families";
import { RIVALS } from "./rivals";

/** In checkpoints and not in seconds, so that every machine runs the same test. */
const PATIENCE = process.env.EIGENWAVE_RUNS === undefined ? 1000 : 20_000;

function attempt(problem, solver) {
  let checkpoints = 0;
  try {
    return solve(problem, { solver, shouldCancel: () => ++checkpoints > PATIENCE });
  } catch (error) {
    const isCrash = error.cause !== undefined && !isEigenwaveError(error.cause);
    if (error.code === "invalid-problem" || isCrash) throw error;
    return undefined;
  }
}

it.each(RIVALS)("%s on solvable %s", { timeout: 0 }, (solver, kind) => {
  let converged = 0;
  for (const { parameters, member } of Object.values(LEVEL_FAMILIES)) {
    forMembers(1, parameters, (given) => {
      const { problem, exact, rounding } = member(given);
      if (problem.kind !== kind) return;
      const result = attempt({ ...problem, tolerance: Math.max(given.tolerance, 1e-6) }, solver);
      if (result?.status !== "converged") return;
      converged++;
      expect(result.values).toHaveLength(exact.length);
      for (const [n, { value, error }] of result.values.entries()) {
        expect(Math.abs(value - exact[n]), `value ${n}`).toBeLessThanOrEqual(error + rounding(exact[n]));
      }
    });
  }
  expect(converged).toBeGreaterThan(0);
});
