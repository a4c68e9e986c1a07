import { multiply, tridiagonalLu } from "@eigenwave/core-linalg";
import { solve } from "eigenwave";
import { describe, expect, test } from "vitest";
import { classicRqi, projectedRqi } from "../src";
import { diagonalMatrix, dot, fromStart, range, seeded, sineMode, tilted, tridiagonal } from "./support";

const chain = (size, diagonal = 2, beside = -1) =>
  tridiagonal(
    size,
    () => diagonal,
    () => beside,
  );
const chainValue = (size, k) => 4 * Math.sin(((k + 1) * Math.PI) / (2 * size + 2)) ** 2;

function expectValue({ status, values, warnings }, exact, index) {
  expect(status, warnings.join(" ")).toBe("converged");
  expect(Math.abs(values[0].value - exact)).toBeLessThanOrEqual(values[0].error + 4e-16 * Math.abs(exact));
  expect(values[0].index).toBe(index);
}

describe("the solver", () => {
  test("is the default for a Hermitian problem with a start, and only for that", () => {
    const solverOf = (matrix, more) => solve({ kind: "matrix-eigen", matrix, ...more }).solver;
    expect(solverOf(diagonalMatrix([1, 2]), { start: [1, 0.1] })).toBe("prqi/projected");
    expect(solverOf(diagonalMatrix([1, 2]), { states: "all" })).toBe("core-linalg/dense");
    expect(
      solverOf(
        [
          [1, 1],
          [0, 2],
        ],
        { start: [1, 0.1] },
      ),
    ).toBe("core-linalg/dense");
  });

  test.each([1, 1e-150, 1e150])("finds value, index and vector in a chain of scale %f", (scale) => {
    const [size, k] = [2000, 777];
    const start = tilted(sineMode(size, k), 20, seeded(1)).map((part) => part / scale);
    const result = fromStart(chain(size, 2 * scale, -scale), start);
    expectValue(result, scale * chainValue(size, k), k);
    expect(result.eigenvectors[0].im).toBeUndefined();
    expect(Math.abs(dot(sineMode(size, k), result.eigenvectors[0].re))).toBeCloseTo(1, 12);
    expect(result.history.at(-1).residual).toBeLessThan(1e-13 * scale);
  });

  test("takes a mass matrix", () => {
    const cos = Math.cos((31 * Math.PI) / 101);
    const result = fromStart(chain(100), tilted(sineMode(100, 30), 15, seeded(2)), {
      massMatrix: chain(100, 4e-6, 1e-6),
    });
    expectValue(result, (1e6 * (1 - cos)) / (2 + cos), 30);
  });

  test("takes a complex matrix, and a complex start for a real one", () => {
    expectValue(
      fromStart(
        [
          [1, [0, 2]],
          [[0, -2], 1],
        ],
        [1, [0.2, -0.9]],
      ),
      3,
      1,
    );
    expectValue(
      fromStart(
        [
          [1, 2],
          [2, 1],
        ],
        [
          [0, 1],
          [0.2, -0.9],
        ],
      ),
      -1,
      0,
    );
  });

  test("an exact start, a zero eigenvalue, a zero matrix and one row are no trouble", () => {
    expectValue(fromStart(diagonalMatrix([3, 1, 2]), [0, 0, 5]), 2, 1);
    expectValue(fromStart(chain(3, 0), [1, 0.1, -1]), 0, 1);
    expectValue(fromStart([[7]], [2]), 7, 0);
    expectValue(fromStart(diagonalMatrix([0, 0]), [1, 2], { absoluteTolerance: 1e-12 }), 0, 0);
  });

  test.each(["prqi/projected", "prqi/classic"])("%s keeps the start's direction in a multiple eigenvalue", (solver) => {
    const result = fromStart(diagonalMatrix([1, 2, 2, 2, 3]), [0.02, 0.6, 0, 0.8, 0.03], { solver });
    expectValue(result, 2, 1);
    expect(result.warnings.join()).toMatch(/3 eigenvalues lie too close/);
    expect(result.eigenvectors[0].re[3]).toBeCloseTo(0.8, 9);
  });

  test("says so when the vector found is not the one that the start approximates", () => {
    const result = fromStart(diagonalMatrix([-1, 0.98, 1]), [0.1, 0.38, 0.92], { solver: "prqi/classic" });
    expect(result.values[0].value).toBeCloseTo(0.98, 12);
    expect(result.status).toBe("inaccurate");
    expect(result.warnings[0]).toMatch(/68° from the start/);
  });

  test("a start midway between two, or too few steps, is a doubt", () => {
    expect(fromStart(diagonalMatrix([1, 2]), [1, 1]).status).toBe("inaccurate");
    const cut = fromStart(diagonalMatrix([1, 2]), [1, 0.5], {
      solver: "prqi/projected",
      options: { maxIterations: 1 },
    });
    expect(cut.warnings[0]).toMatch(/did not settle/);
    expect(Math.abs(cut.values[0].value - 1)).toBeLessThan(cut.values[0].error);
  });

  test("refuses an indefinite mass matrix", () => {
    expect(() =>
      fromStart(chain(2), [1, 0], {
        massMatrix: [
          [1, 2],
          [2, 1],
        ],
      }),
    ).toThrow(/massMatrix.*positive definite/);
  });

  test("never calls the wrong eigenvalue converged, on spectra with clusters and starts at any angle", () => {
    let converged = 0;
    const trials = 150;
    for (let seed = 0; seed < trials; seed++) {
      const random = seeded(seed);
      const size = 2 ** random.whole(1, 5);
      // Hadamard's vectors and values of few bits make the matrix exact.
      const sign = (i, k) => ((0x96696996 >>> (i & k)) & 1 ? -1 : 1); // The parity of the bits of i & k.
      let level = -random.whole(0, size);
      const values = range(size, () => (level += [1, 1, 2 ** -random.whole(1, 36), 0][random.whole(0, 3)]));
      const matrix = range(size, (i) =>
        range(
          size,
          (j) =>
            dot(
              values,
              range(size, (k) => sign(i, k) * sign(j, k)),
            ) / size,
        ),
      );
      const parts = tilted(
        diagonalMatrix(range(size, () => 1))[random.whole(0, size - 1)],
        random.uniform(0, 70),
        random,
      );
      const start = range(size, (i) =>
        dot(
          parts,
          range(size, (k) => sign(i, k)),
        ),
      );
      const shares = values.map((value) =>
        dot(
          parts,
          parts.map((part, k) => (values[k] === value ? part : 0)),
        ),
      );
      const nearest = shares.indexOf(Math.max(...shares));
      const solver = seed % 3 ? "prqi/projected" : "prqi/classic";
      const {
        status,
        values: [found],
      } = fromStart(matrix, start, { solver, absoluteTolerance: 1e-12 });
      if (status !== "converged") continue;
      converged++;
      expect(Math.abs(found.value - values[nearest]), `seed ${seed}`).toBeLessThanOrEqual(found.error);
      expect(Math.abs(values[found.index ?? nearest] - found.value), `seed ${seed}`).toBeLessThanOrEqual(found.error);
    }
    expect(converged).toBeGreaterThan(trials / 2);
  });
});

describe("the library", () => {
  const [size, k] = [200, 60];
  const start = tilted(sineMode(size, k), 25, seeded(3));
  const filled = (length, value) => new Float64Array(length).fill(value);
  const operator = {
    size,
    apply: (x) => multiply(chain(size), x),
    solveShifted: ({ re, im }, b) =>
      tridiagonalLu({
        below: filled(size - 1, -1),
        diagonal: { re: filled(size, 2 - re), im: filled(size, -im) },
        above: filled(size - 1, -1),
      }).solve(b),
  };

  test.each([
    ["a sparse matrix", { matrix: chain(size) }],
    [
      "a band",
      { matrix: { size, lower: 1, upper: 1, re: Float64Array.from(range(3 * size, (i) => (i % 3 === 1 ? 2 : -1))) } },
    ],
    ["the user's own solve", operator],
  ])("takes %s", (_name, problem) => {
    const { value, vector, converged, angle, history } = projectedRqi(problem, start);
    expect(converged).toBe(true);
    expect(value).toBeCloseTo(chainValue(size, k), 14);
    expect(Math.abs(dot(sineMode(size, k), vector.re))).toBeCloseTo(1, 13);
    expect(vector.im).toBeUndefined();
    expect((angle * 180) / Math.PI).toBeCloseTo(25, 8);
    expect(history[0].gamma).toBe(history[0].residual);
  });

  test("takes the user's own mass matrix and real shifts", () => {
    const scaled = {
      ...operator,
      applyMass: (x) => multiply(chain(size, 4, 0), x),
      solveShifted: ({ re, im }, b) => operator.solveShifted({ re: 4 * re, im: 4 * im }, b),
    };
    const { value, vector } = classicRqi(scaled, tilted(sineMode(size, k), 0.5, seeded(4)));
    expect(value).toBeCloseTo(chainValue(size, k) / 4, 14);
    expect(dot([...vector.re], vector.re)).toBeCloseTo(1 / 4, 13);
  });

  test("stops early on request", () => {
    const steps = (options) => projectedRqi(operator, start, options).history.length;
    expect(steps({ tolerance: 1e-2 })).toBeLessThan(steps({}));
    expect(projectedRqi(operator, start, { stop: () => true })).toMatchObject({ converged: false, history: [{}] });
  });

  test.each([
    [
      /symmetric or Hermitian/,
      {
        matrix: [
          [1, 2],
          [3, 4],
        ],
      },
      [1, 0],
    ],
    [/start.*2 entries/, { matrix: chain(2) }, [1]],
    [/zero vector/, { matrix: chain(2) }, [0, 0]],
    [/start\[1\]/, { matrix: chain(2) }, [1, NaN]],
    [/gamma/, { matrix: chain(2) }, [1, 0], { gamma: "cubed" }],
    [/expected \{matrix/, [[1]], [1]],
    [/solveShifted.*function/, { size, apply: operator.apply }, start],
    [/solveShifted.*\{re, im\}/, { ...operator, solveShifted: (_, b) => b.re }, start],
  ])("refuses bad input: %s", (message, ...given) => {
    expect(() => projectedRqi(...given)).toThrow(message);
  });
});
