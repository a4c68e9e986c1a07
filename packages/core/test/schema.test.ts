import { problemSchema } from "@eigenwave/core/schema";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { area, prepare, well } from "./harness";

const accepts = new Ajv({ allowUnionTypes: true, strictTypes: false }).compile(problemSchema());

test.each([
  { ...well, $schema: "problem.schema.json", version: 1, solver: "a/b", options: { n: 3 }, breakpoints: ["pi"] },
  { ...well, parameters: { a: 1, b: "2*a" }, boundary: { left: [1, "a"] }, states: { between: [0, "inf"] } },
  { ...well, mass: 1, units: { energy: "cm-1", length: "angstrom", mass: "u" }, boundary: "periodic" },
  { kind: "bound-states", potential: [{ type: "gaussian", strength: -1, width: 2 }, "x"], l: 2, states: "all" },
  { kind: "sturm-liouville", w: { x: [0, 1], y: [1, 2] }, states: { from: 1, to: 2 } },
  { ...area, pole: "1/2" },
])("the schema and the reader both accept %j", (problem) => {
  expect(accepts(problem)).toBe(true);
  expect(prepare(problem).kind.name).toBe(problem.kind);
});

test.each([
  {},
  { kind: "other" },
  { kind: "bound-states" },
  { ...well, potental: 1 },
  { ...well, pole: 1 },
  { ...well, domain: [0] },
  { ...well, kinetic: 0 },
  { ...well, states: { from: 0 } },
  { ...well, potential: [{ type: "coulomb", strength: 1, mu: 1 }] },
  { ...well, kinetic: 1, units: { energy: "erg" } },
  { ...area, tolerance: -1 },
])("the schema and the reader both refuse %j", (problem) => {
  expect(accepts(problem)).toBe(false);
  expect(() => prepare(problem)).toThrow();
});

test("the schema knows tables in files", () => {
  expect(accepts({ ...well, potential: { table: "a.dat", columns: [1, "V"], tail: { limit: 0, power: 6 } } })).toBe(
    true,
  );
  expect(accepts({ ...well, potential: { table: "a.dat", x: [1] } })).toBe(false);
});
