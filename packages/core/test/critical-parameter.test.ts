import { createRegistry } from "@eigenwave/registry";
import { expect, test } from "vitest";

function resolved(fields) {
  const seen = [];
  const solve = (given) => {
    seen.push(given);
    return { values: [{ value: 1, error: 0 }] };
  };
  const solver = { id: "spy/spy", kinds: ["critical-parameter"], features: ["centrifugal"], solve };
  const registry = createRegistry([{ name: "spy", solvers: [solver] }]);
  const result = registry.solve({ kind: "critical-parameter", parameter: "g", between: [1, 5], ...fields });
  return { problem: seen[0], result };
}

test("the potential, the mass, l and other parameters follow the sought parameter", () => {
  const { problem, result } = resolved({ potential: "-D*exp(-r)", parameters: { D: "g^2" }, kinetic: "1/g", l: "g" });
  const { potential, kinetic, l } = problem.equationAt(4);
  expect([potential(0), kinetic, l]).toEqual([-16, 0.25, 4]);
  expect(result.values[0].label).toBe("g");
});

test("terms and plain functions follow it too", () => {
  const term = resolved({ potential: { type: "gaussian", strength: "-g", width: 1 }, parameters: { g: 7 } });
  expect(term.problem.equationAt(2).potential(0)).toBe(-2);
  expect(
    resolved({ potential: (r, g) => -g * Math.exp(-r) })
      .problem.equationAt(3)
      .potential(0),
  ).toBe(-3);
});

test.each([
  [{ potential: "-h*exp(-r)" }, /potential.*"h"/],
  [{ potential: "-g*exp(-r)", between: [1, "inf"] }, /between: must be finite/],
  [{ potential: "-exp(-r)", parameter: "r" }, /is a variable/],
  [{ potential: { x: [0, 1, 2, 3], y: [-3, -2, -1, 0] } }, /give the table a "tail"/],
])("%j is refused", (fields, message) => {
  expect(() => resolved(fields)).toThrow(message);
});
