// Solvers that share no method must agree within their errors.
import fc from "fast-check";
import { expect, it } from "vitest";
import { decades, forMembers } from "../../../../tooling/testing/families";
import { solve } from "../../src/index";
import { DEFAULT, RIVALS } from "./rivals";
import { bumpsOf, disagreements, formulaOf } from "./smooth";

// That one needs a single well.
const rivals = RIVALS.filter(([id]) => id !== "wkb/quantization");

it.each(rivals)("%s agrees with the default on %s", { timeout: 0 }, (solver, kind) => {
  let converged = 0;
  forMembers(3, { bumps: fc.noBias(bumpsOf(20, 0.3)), tolerance: decades(-6, -3) }, ({ bumps, tolerance }) => {
    const equation =
      kind === "bound-states"
        ? { potential: formulaOf(bumps), domain: ["-inf", "inf"] }
        : { w: `exp((${formulaOf(bumps)})/50)`, domain: [-4, 4] };
    const problem = { kind, ...equation, states: { from: 0, to: 4 } };
    const result = solve({ ...problem, tolerance }, { solver });
    if (result.status !== "converged") return;
    converged++;
    expect(disagreements(result, solve(problem, { solver: DEFAULT }))).toEqual([]);
  });
  expect(converged).toBeGreaterThan(0);
});
