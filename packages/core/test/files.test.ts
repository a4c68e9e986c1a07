import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadProblem, loadTables, parseProblem } from "@eigenwave/core/node";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "eigenwave-files-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
file("curve.dat", "1 0 10\n2 0 20\n3 0 30\n");

const problem = { kind: "bound-states", potential: "x^2", domain: ["-inf", 3], tolerance: 1e-8 };
const json = JSON.stringify(problem, null, 2);
const yaml = "# Å\nkind: bound-states\npotential: x^2\ndomain: [-inf, 3]\ntolerance: 1e-8\n";

test.each([
  ["plain.json", json],
  ["comments.json", `// a well\n${json.replace(/\n}/, ", /* last */\n}")}`],
  ["windows.json", `\uFEFF${json.replaceAll("\n", "\r\n")}`],
  ["wide.json", Buffer.from(`\uFEFF${json}`, "utf16le")],
  ["json.txt", json],
  ["fenced.json", ["```json", json, "```\n"].join("\n")],
  ["fenced.yaml", ["```yaml", yaml, "```"].join("\r\n")],
  ["plain.yaml", yaml],
  ["marked.YML", `%YAML 1.1\n---\n${yaml}...\n`],
  ["mac.yaml", yaml.replaceAll("\n", "\r")],
  ["wide.yaml", Buffer.from(`\uFEFF${yaml}`, "utf16le")],
  ["pasted.yaml", yaml.replaceAll(" ", "\u00A0")],
  ["no-extension", yaml],
])("reads %s, from a file and as bytes", async (name, content) => {
  expect(await loadProblem(file(name, content))).toEqual(problem);
  expect(await parseProblem(Buffer.from(content))).toEqual(problem);
});

test.each([
  ["a.json", "", /a.json is empty/],
  ["a.json", '{\n "kind": "integral"\n "pole": 1}', /a.json, line 3, column 2: expected a comma/],
  ["a.json", '{"domain": [0, inf]}', /column 16: unexpected "inf"/],
  ["a.json", '{"l": 0,\n"l": 1}', /line 2, column 1: duplicate key "l"/],
  ["a.json", "[".repeat(1e5), /nested/],
  ["a.json", "[{}]", /one problem/],
  ["a.yaml", "l: 0\nl: 1", /line 2, column 1: duplicate key "l"/],
  ["a.yaml", "&n k: 4\n*n : 9", /line 2, column 1: duplicate key "k"/],
  ["a.yaml", "a: &n k\nb: {*n : 4, k: 9}", /line 2, column 13: duplicate key "k"/],
  ["a.yaml", "potential: x < 1 ? 0 : 5", /line 1.*in quotes/],
  ["a.yaml", "states: {from:0, to:9}", /column 10: "from:0" needs a space/],
  ["a.yaml", "[".repeat(1e5), /line 1, column 3\d: nested over 32/],
  ["a.yaml", "- ".repeat(1e5), /nested over 32/],
  ["a.yaml", "#".repeat(2e6 + 1), /longer than 2000000 characters/],
  ["a.yaml", `a: &a 1\nb: [${"*a, ".repeat(101)}]`, /line 2.*more than 100 aliases/],
  ["a.yaml", `a: &a [1]\nb: &b [${"*a, ".repeat(30)}]\nc: [${"*b, ".repeat(30)}]`, /over 200 copies/],
  ["a.yaml", "l: 0\n---\nl: 1", /second document/],
  ["a.yaml", "potential: &self [*self]", /potential: .*contains itself/],
  ["a.yaml", "potential: {table: missing.dat}", /^potential.table: .*missing.dat/],
  ["a.yaml", "potential: {table: curve.dat, colums: [1, 3]}", /did you mean "columns"/],
  ["a.yaml", "potential: {table: curve.dat, columns: [0, 1]}", /^potential.columns\[0\]: must be at least 1/],
  ["a.yaml", "potential: {table: curve.dat, x: [1]}", /either a file/],
])("refuses %s, case %#", async (name, content, cause) => {
  await expect(loadProblem(file(name, content))).rejects.toMatchObject({
    code: "invalid-problem",
    message: expect.stringMatching(cause),
  });
});

test("a missing file is invalid input", async () => {
  const error = await loadProblem(join(folder, "none.json")).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "invalid-problem", message: expect.stringContaining("none.json") });
});

test("tables are found beside the problem file, wherever they stand in it", async () => {
  const text =
    "potential:\n  - x\n  - {table: curve.dat, columns: [1, 3], tail: {limit: 0, power: 6}}\nparameters: {table: 2}";
  expect(await loadProblem(file("table.yaml", text))).toEqual({
    potential: ["x", { x: [1, 2, 3], y: [10, 20, 30], tail: { limit: 0, power: 6 } }],
    parameters: { table: 2 },
  });
});

test("loadTables leaves its argument and its functions alone", async () => {
  const given = Object.freeze({ p: Math.exp, w: Object.freeze({ table: "curve.dat" }) });
  expect(await loadTables(given, folder)).toEqual({ p: Math.exp, w: { x: [1, 2, 3], y: [0, 0, 0] } });
});

test("a YAML float needs no decimal point", async () => {
  expect(await parseProblem("at: [!!float 4, !!float -4, !!float '4', !!float 4.5, !!int 4]")).toEqual({
    at: [4, -4, 4, 4.5, 4],
  });
});

test("a Matrix Market file may hold unsigned integers, as SciPy writes them", async () => {
  file("counts.mtx", "%%MatrixMarket matrix array unsigned-integer symmetric\n%\n2 2\n2\n1\n3\n");
  expect(await loadTables({ kind: "matrix-eigen", matrix: { file: "counts.mtx" } }, folder)).toMatchObject({
    matrix: { re: Float64Array.of(2, 1, 1, 3) },
  });
});
