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

const bump = (height, centre, width) => ({ height, centre, width });

it.each([
  ["numerov", "shows an order", "-inf", 4.7e-9, [bump(-11.058, 0.257, 0.346)]],
  [
    "numerov",
    "hides its next order",
    -5,
    1.6e-7,
    [bump(15.486, -1.9, 0.468), bump(-8.848, -0.125, 0.854), bump(4.518, -1.931, 1.583), bump(-5.489, 3.309, 0.394)],
  ],
  [
    "taylor",
    "agrees on two grids",
    -5,
    4.4e-5,
    [bump(7.012, -2.587, 1.078), bump(-3.908, 3.614, 0.168), bump(-7.023, 3.028, 0.824), bump(13.67, -1.16, 0.186)],
  ],
])("shooting/%s is not misled by a level that %s by accident", (method, _, from, tolerance, bumps) => {
  const problem = {
    kind: "bound-states",
    potential: formulaOf(bumps),
    domain: [from, "inf"],
    states: { from: 0, to: 5 },
  };
  const result = solve({ ...problem, tolerance }, { solver: `shooting/${method}` });
  expect(result.status).toBe("converged");
  expect(disagreements(result, solve({ ...problem, tolerance: 1e-13 }, { solver: DEFAULT }))).toEqual([]);
});

it.each([2e-9, 1e-12])("nystrom/momentum agrees with the default on a deep Yukawa well, to %f", (tolerance) => {
  const potential = [
    { type: "yukawa", strength: -11.99, mu: 0.419 },
    { type: "gaussian", strength: -5.332, width: 1.95 },
  ];
  const problem = { kind: "bound-states", potential, states: { from: 0, to: 1 } };
  const result = solve({ ...problem, tolerance }, { solver: "nystrom/momentum" });
  expect(result.status).toBe("converged");
  expect(disagreements(result, solve({ ...problem, tolerance: 1e-13 }, { solver: DEFAULT }))).toEqual([]);
});

it("scattering/peaked is not misled by its smallest rules", () => {
  const potential = "1.351*exp(-0.833*x) - 4.471*exp(-((x - 1.93)/0.522)^2)";
  const problem = { kind: "phase-shifts", potential, l: 1, energies: [4.98] };
  const result = solve({ ...problem, tolerance: 0.01 }, { solver: "scattering/peaked" });
  expect(result.status).toBe("converged");
  expect(disagreements(result, solve(problem, { solver: DEFAULT }))).toEqual([]);
});
