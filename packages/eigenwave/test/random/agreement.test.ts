// Solvers that share no method must agree within their errors.
import fc from "fast-check";
import { expect, it } from "vitest";
import { decades, forMembers } from "../../../shooting/test/families";
import { builtinPlugins, solve } from "../../src/index";
import { bumpsOf, disagreements, formulaOf } from "./smooth";

const DEFAULT = "shooting/perturbation";
// The first two need a potential in momentum space, and the last a single well.
const OTHER_PROBLEMS = ["nystrom/momentum", "nystrom/vector", "wkb/quantization"];

const rivals = builtinPlugins
  .flatMap(({ solvers }) => solvers)
  .filter(({ id }) => id !== DEFAULT && !OTHER_PROBLEMS.includes(id))
  .flatMap(({ id, kinds }) =>
    kinds.filter((kind) => /^(bound-states|sturm-liouville)$/.test(kind)).map((kind) => [id, kind]),
  );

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
