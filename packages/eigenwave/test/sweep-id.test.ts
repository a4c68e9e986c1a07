import { fileURLToPath } from "node:url";
import { loadProblem } from "@eigenwave/core/node";
import { expect, test } from "vitest";
import { readAxes } from "../src/cli/sweep/axes";
import { planOf } from "../src/cli/sweep/lines";

const idOf = (problem) => planOf(problem, readAxes(["l=0:1:2"], problem), undefined).id;
const over = (units, rest) =>
  idOf({ kind: "bound-states", potential: { x: [1, 2, 3], y: [3, 1, 2], ...(units && { units }) }, ...rest });

test("a sweep over a table with units in its header keeps the id that stored files have", async () => {
  const problem = await loadProblem(fileURLToPath(new URL("../../../examples/argon-table.yaml", import.meta.url)));
  expect(problem).toHaveProperty("potential.units", { length: "angstrom", energy: "cm-1" });
  // As written by release 709a5db.
  expect(idOf(problem)).toBe("6d4524f56c3f");
});

test.each([
  [{ length: "bohr", energy: "eV" }, {}, true],
  [{ length: "Å" }, { units: { length: "angstrom", energy: "eV" } }, true],
  [{ length: "degree" }, { boundary: "periodic", domain: [0, 360] }, true],
  [{ length: "degree" }, { boundary: "periodic", domain: [0, "2*pi"] }, false],
  [{ length: "bohr" }, { units: { length: "angstrom", energy: "eV" } }, false],
  [{ energy: "1e-3 eV" }, { units: { length: "angstrom", energy: "eV" } }, false],
])("a table in %j, in a problem with %j, has the id of one without units: %s", (units, rest, isSame) => {
  expect(over(units, rest) === over(undefined, rest)).toBe(isSame);
});
