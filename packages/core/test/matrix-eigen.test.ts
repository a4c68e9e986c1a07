import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { forEachEntry, isSparse, parseMatrixMarket } from "@eigenwave/core";
import { parseProblem } from "@eigenwave/core/node";
import { createRegistry } from "@eigenwave/registry";
import { describe, expect, onTestFinished, test } from "vitest";

const FEATURES = ["complex", "sparse", "non-hermitian", "mass-matrix", "start-vector", "all-states", "energy-window"];

/** Gives `values` as the answer, and returns the problem as the solver saw it beside the result. */
function pose(fields, values = []) {
  let resolved = {};
  function solve(problem) {
    resolved = problem;
    return { values };
  }
  const registry = createRegistry([
    { name: "spy", solvers: [{ id: "spy/spy", kinds: ["matrix-eigen"], features: FEATURES, solve }] },
  ]);
  const problem = { kind: "matrix-eigen", ...fields };
  const result = registry.solve(problem);
  return { resolved, result, features: registry.explain(problem).features };
}

function rowsOf(matrix) {
  const rows = Array.from({ length: matrix.rows }, () => new Array(matrix.columns).fill(0));
  forEachEntry(matrix, (i, j, place) => {
    rows[i][j] = matrix.im?.[place] ? [matrix.re[place] + 0, matrix.im[place]] : matrix.re[place] + 0;
  });
  return rows;
}

const market = (banner, body) => `%%MatrixMarket matrix ${banner}\n${body.replaceAll("|", "\n")}\n`;
const EYE = [
  [1, 0],
  [0, 1],
];

describe("the kind", () => {
  test("reads formulas, complex entries and sparse entries", () => {
    const dense = pose({
      parameters: { t: 2 },
      matrix: [
        ["-t", [0, 1]],
        [[0, -1], 3],
      ],
    });
    expect(rowsOf(dense.resolved.matrix)).toEqual([
      [-2, [0, 1]],
      [[0, -1], 3],
    ]);
    expect(dense.resolved).toMatchObject({ size: 2, hermitian: true, states: { from: 0, to: 9 } });
    expect(dense.features).toEqual(["complex"]);
    const sparse = pose({
      matrix: {
        size: 2,
        entries: [
          [1, 0, 1],
          [0, 0, 5],
          [1, 0, 2],
        ],
      },
      massMatrix: EYE,
      start: [1, 0],
    });
    expect(rowsOf(sparse.resolved.matrix)).toEqual([
      [5, 0],
      [3, 0],
    ]);
    expect(sparse.resolved.states).toBeUndefined();
    expect([...sparse.features].sort()).toEqual(["mass-matrix", "non-hermitian", "sparse", "start-vector"]);
  });

  test("counts a matrix as Hermitian only up to rounding", () => {
    expect(
      pose({
        matrix: [
          [1, 0.1 + 0.2],
          [0.3, 1],
        ],
      }).resolved.hermitian,
    ).toBe(true);
    expect(
      pose({
        matrix: [
          [1, 0.3 + 1e-12],
          [0.3, 1],
        ],
      }).resolved.hermitian,
    ).toBe(false);
  });

  test("measures a value near zero against its neighbour, and doubts a short list", () => {
    const values = [
      { value: 0, error: 1e-11 },
      { value: 0, imag: 1, error: 0 },
    ];
    expect(pose({ matrix: EYE, states: "all" }, values).result.status).toBe("converged");
    expect(pose({ matrix: EYE, states: "all" }, values.slice(1)).result.warnings).toEqual([
      expect.stringMatching(/Only 1 of 2/),
    ]);
  });

  test.each([
    [{ matrix: [] }, "matrix", /empty/],
    [{ matrix: [[1, 2], [3]] }, "matrix[1]", /has 1 entries, but row 0 has 2/],
    [{ matrix: [[1, 2]] }, "matrix", /square/],
    [
      {
        matrix: [
          [1, NaN],
          [0, 1],
        ],
      },
      "matrix[0][1]",
      /NaN/,
    ],
    [{ matrix: { size: 2, entries: [[2, 0, 1]] } }, "matrix.entries[0]", /indexed from 0/],
    [{ matrix: { file: "a.mtx" } }, "matrix.file", /loadProblem/],
    [
      { matrix: { rows: 1, columns: 1, rowStarts: [0, 1], columnIndices: [1], re: Float64Array.of(1) } },
      "matrix",
      /columnIndices/,
    ],
    [{ matrix: EYE, massMatrix: [[1]] }, "massMatrix", /has 1 rows/],
    [
      {
        matrix: EYE,
        massMatrix: [
          [1, 1],
          [0, 1],
        ],
      },
      "massMatrix",
      /symmetric/,
    ],
    [
      {
        matrix: EYE,
        massMatrix: [
          [1, 0],
          [0, -1],
        ],
      },
      "massMatrix",
      /positive definite/,
    ],
    [{ matrix: EYE, start: [0, 0] }, "start", /zero/],
    [{ matrix: EYE, start: [1] }, "start", /has 1 entries/],
    [{ matrix: EYE, start: [1, 0], states: "all" }, "start", /not both/],
  ])("refuses %j", (fields, path, message) => {
    expect(() => pose(fields)).toThrow(
      expect.objectContaining({ code: "invalid-problem", path, message: expect.stringMatching(message) }),
    );
  });
});

describe("Matrix Market", () => {
  test.each([
    [
      "coordinate real general",
      "% a comment||2 3 3|1 3 1.5D1|2 1 -.5|2 1 -1",
      [
        [0, 0, 15],
        [-1.5, 0, 0],
      ],
    ],
    [
      "coordinate integer symmetric",
      "2 2 2|1 1 4|2 1 7",
      [
        [4, 7],
        [7, 0],
      ],
    ],
    [
      "coordinate pattern symmetric",
      "2 2 1|1 2",
      [
        [0, 1],
        [1, 0],
      ],
    ],
    [
      "coordinate complex hermitian",
      "2 2 2|2 2 1 0|2 1 3 4",
      [
        [0, [3, -4]],
        [[3, 4], 1],
      ],
    ],
    [
      "coordinate complex symmetric",
      "2 2 1|2 1 3 4",
      [
        [0, [3, 4]],
        [[3, 4], 0],
      ],
    ],
    [
      "coordinate real skew-symmetric",
      "2 2 1|2 1 3",
      [
        [0, -3],
        [3, 0],
      ],
    ],
    [
      "array real general",
      "2 2|1|2|3|4",
      [
        [1, 3],
        [2, 4],
      ],
    ],
    [
      "ARRAY Real Symmetric",
      "2 2|1|2|3",
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      "array complex hermitian",
      "2 2|1 0|2 5|3 0",
      [
        [1, [2, -5]],
        [[2, 5], 3],
      ],
    ],
    [
      "array real skew-symmetric",
      "3 3|1|2|3",
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
  ])("reads %s", (banner, body, rows) => {
    for (const ending of ["\n", "\r\n", "\r"]) {
      const matrix = parseMatrixMarket(market(banner, body).replaceAll("\n", ending));
      expect(rowsOf(matrix)).toEqual(rows);
      expect(isSparse(matrix)).toBe(banner.startsWith("coordinate"));
    }
  });

  test.each([
    ["2 2 1\n1 1 1", /line 1: a Matrix Market file starts with/],
    [market("coordinate real symetric", "1 1 0"), /did you mean "symmetric"/],
    [market("coordinate real general", "2 2 2|1 1 1"), /ends after 1 of the 2 entries/],
    [market("coordinate real general", "2 2 1|1 1 1|2 2 1"), /line 4: there are more than the 1 entries/],
    [market("coordinate real general", "2 2 1|0 1 1"), /line 3: \(0, 1\) is outside/],
    [market("coordinate real general", "2 2 1|1 1 1,5"), /line 3: "1,5" is not a finite number; .*decimal point/],
    [market("coordinate real general", "2 2 1|1 1 1 2"), /line 3: expected a row, a column, a value/],
    [market("coordinate real symmetric", "2 2 2|1 2 1|2 1 1"), /lists both \(1, 2\) and \(2, 1\)/],
    [market("coordinate complex hermitian", "1 1 1|1 1 1 1"), /diagonal of a Hermitian matrix is real/],
    [market("array real general", "9000000 9000000|1"), /too short/],
  ])("refuses a bad file: %#", (text, message) => {
    expect(() => parseMatrixMarket(text)).toThrow(message);
  });

  test("a problem file names its matrices, which stay sparse", async () => {
    const folder = mkdtempSync(join(tmpdir(), "eigenwave-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "a.mtx"), `\uFEFF${market("coordinate real general", "2 2 1|2 2 3")}`, "utf16le");
    writeFileSync(join(folder, "v.mtx"), market("array real general", "2 1|5|6"));
    const problem = await parseProblem("{kind: matrix-eigen, matrix: {file: a.mtx}, start: {file: v.mtx}}", { folder });
    const { matrix, start } = pose(problem).resolved;
    expect([matrix.re, start.re]).toEqual([Float64Array.of(3), Float64Array.of(5, 6)]);
    await expect(parseProblem("{kind: matrix-eigen, matrix: {file: b.mtx}}", { folder })).rejects.toMatchObject({
      path: "matrix.file",
    });
  });
});
