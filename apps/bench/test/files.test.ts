import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadCases } from "../src/case-files";
import { renderPage } from "../src/report/page";
import { readResults, serialize } from "../src/results";
import { fileWith, here, resultsOf, row } from "./support";

const problem = { kind: "integral", integrand: "x", domain: [0, 2] };
const load = (content, kinds = []) => loadCases([fileWith("mine.json", content)], new Set(kinds));

describe("case files", () => {
  test("need only a problem and its values, in any encoding", async () => {
    const text = `\uFEFF${JSON.stringify({ problem, expected: [2], relative: 1e-6 })}`;
    expect(await load(Buffer.from(text, "utf16le"))).toMatchObject([
      { id: "mine-1", problem, uncertainty: 1e-6, absolute: 0 },
    ]);
  });

  test("may quote numbers and leave fields empty", async () => {
    expect(await load({ problem, expected: ["2.5", ["1", -1]], source: null, uncertainty: null })).toMatchObject([
      { expected: [2.5, [1, -1]], source: "", uncertainty: 0 },
    ]);
  });

  test("find tables beside them", async () => {
    const path = fileWith("mine.json", [
      { problem: { kind: "integral", integrand: { table: "f.dat" } }, expected: [8] },
    ]);
    writeFileSync(join(dirname(path), "f.dat"), "0 0\n1 1\n2 2\n3 3\n4 4\n");
    const [{ problem }] = await loadCases([path], new Set());
    expect([...problem.integrand.y]).toEqual([0, 1, 2, 3, 4]);
  });

  test("may use a plugin's kind", async () => {
    const cases = [{ problem: { kind: "novel" }, expected: [1] }];
    expect(await load(cases, ["novel"])).toHaveLength(1);
    await expect(load(cases)).rejects.toThrow('unknown kind "novel"');
  });

  test.each([
    [problem, "holds a bare problem"],
    [[], "holds no case"],
    [[{ problem }], "case 1: expected: this field is required"],
    [[{ problem, expected: [null] }], "expected.0: must be a number or [re, im]"],
    [[{ problem, expected: ["1,5"] }], "expected.0: must be a finite number"],
    [[{ problem, expected: [2], relativ: 1 }], "relativ: unknown field"],
    [[{ id: "p", problem: { ...problem, integrand: "x +" }, expected: [2] }], "case 1 (p): integrand:"],
    [[1, 2].map(() => ({ id: "p", problem, expected: [2] })), 'case 2: the id "p" is taken'],
  ])("say what is wrong with %j", async (content, message) => {
    await expect(load(content)).rejects.toThrow(message);
  });
});

describe("results.json", () => {
  // The stored file is never to be edited: a new version of the format adds one beside it.
  test("of version 1 opens, is drawn, and is written again without loss", async () => {
    const results = await readResults(here("data/results-version-1.json"));
    expect(JSON.parse(serialize(results))).toEqual((await import("./data/results-version-1.json")).default);
    const page = await renderPage(results, undefined);
    expect(page.match(/<svg/g)).toHaveLength(3);
    expect(page).toContain("8 GFLOP/s");
    expect(page).toContain("Left out 1 of 4 measurements: the time budget ran out.");
  });

  test("needs only machine and rows, and may have fields of later releases", async () => {
    const results = await readResults(fileWith("r.json", { machine: {}, rows: [row({ later: 1 })], later: 2 }));
    expect(await renderPage(results, undefined)).toContain('aria-label="work-precision a"');
  });

  test("of a later version, or of something else, is refused", async () => {
    await expect(readResults(fileWith("r.json", { version: 2 }))).rejects.toThrow("format version 2");
    const damaged = { machine: {}, rows: [row({ milliseconds: "fast" })] };
    await expect(readResults(fileWith("r.json", damaged))).rejects.toThrow("rows.0.milliseconds");
  });
});

test("users' text stays text in the page", async () => {
  const text = `"'></svg><u id=x>&amp;\\`;
  const named = { case: text, solver: text, message: text };
  const results = resultsOf([row({ ...named, wrong: true }), row({ ...named, tolerance: 1e-9, status: "failed" })], {
    machine: { cpu: text, software: { [text]: text } },
    settings: { arguments: [text], timeLimit: 1, budget: 1 },
    notes: [text],
    solvers: [{ id: text, description: text }],
    cases: [{ id: text, kind: text, source: text, summary: text }],
    workloads: [{ id: text, description: text, sizeLabel: text, rows: [{ ...row(), entry: text, size: 1 }] }],
  });
  const page = await renderPage(results, { regressions: [{ subject: text, change: text }], machineFactor: 1 });
  expect(page).not.toContain("<u id");
  expect(page).toContain("&lt;u id=x&gt;&amp;amp;");
  expect(page).toContain("&#60;u id=x&#62;&#38;amp;");
});
