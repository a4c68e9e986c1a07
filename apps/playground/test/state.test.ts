import { solve } from "eigenwave";
import { expect, it } from "vitest";
import { EXAMPLES } from "../src/examples";
import { linkOf, parametersOf, problemOf, stateOfLink } from "../src/state";

it.each([...EXAMPLES])("solves the example %s, and keeps it in a link", (_, state) => {
  expect(parametersOf(state, state.parameters)).toEqual(expect.arrayContaining(state.parameters));
  expect(solve(problemOf(state)).status).toBe("converged");
  expect(stateOfLink(linkOf(state))).toEqual(state);
});

it("finds the parameters of a formula, and not its numbers or functions", () => {
  const state = { ...EXAMPLES.get("Double well"), potential: "1e-3*exp(-α*x) + D_e*pi/2.E5 + sin (r)", to: "L" };
  expect(parametersOf(state, []).map(({ name }) => name)).toEqual(["α", "D_e", "L"]);
});

it.each(["#", "#%", "#null", '#{"potential":1}'])("takes %s for a damaged link", (hash) => {
  expect(stateOfLink(hash)).toBeUndefined();
});
