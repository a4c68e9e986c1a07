import { createRegistry } from "@eigenwave/registry";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import coreLinalg, { denseMatrix } from "../src";
import {
  at,
  build,
  chain,
  chainValue,
  dagger,
  definite,
  diagonal,
  distance,
  generator,
  grid,
  gridValues,
  hermitian,
  random,
  range,
  scaled,
  size,
  times,
} from "./helpers";

const registry = createRegistry([coreLinalg]);
const solve = (fields, settings) => registry.solve({ kind: "matrix-eigen", ...fields }, settings);

/** Each value lies within its own error of the exact one, which may itself be rounded by `slack`. */
function expectWithinErrors({ values }, exact, firstIndex = 0, slack = 2 * Number.EPSILON) {
  expect(values.map(({ index }) => index)).toEqual(range(exact.length, (i) => firstIndex + i));
  for (const [i, { value, imag = 0, error }] of values.entries()) {
    const [re, im = 0] = [exact[i]].flat();
    expect(Math.hypot(value - re, imag - im)).toBeLessThanOrEqual(error + slack * Math.hypot(re, im));
  }
}

function expectConverged(result, exact, firstIndex, slack) {
  expect(result.status, result.warnings.join(" ")).toBe("converged");
  expectWithinErrors(result, exact, firstIndex, slack);
}

test.each(["dense", "krylov"])("core-linalg/%s gives a repeated zero the scale of the next eigenvalue", (method) => {
  const matrix = range(3, () => [1, 1, 1]);
  expectConverged(solve({ matrix, states: "all" }, { solver: `core-linalg/${method}` }), [0, 0, 3]);
  expectConverged(solve({ matrix, states: { from: 0, to: 0 } }, { solver: `core-linalg/${method}` }), [0]);
});

test("the sensitive eigenvalues of Frank's matrix do not spoil each other's bounds", () => {
  const matrix = range(12, (i) => range(12, (j) => (j >= i - 1 ? 12 - Math.max(i, j) : 0)));
  const { status, values } = solve({ matrix, states: "all", tolerance: 1e-5 }, { solver: "core-linalg/dense" });
  expect(status).toBe("converged");
  // They come in reciprocal pairs.
  for (const [i, small] of values.slice(0, 6).entries()) {
    const large = values[11 - i];
    expect(Math.abs(small.value * large.value - 1)).toBeLessThan(small.error * large.value + large.error * small.value);
  }
});

/** Seeded row and column operations on small binary fractions, which round nothing and so keep the eigenvalues. */
function disguised(rows, seed) {
  const next = generator(seed);
  const pick = () => Math.floor(((next() + 1) / 2) * rows.length);
  for (let step = 0; step < 3 * rows.length; step++) {
    const [i, j, sign] = [pick(), pick(), Math.sign(next())];
    if (i === j) continue;
    for (let k = 0; k < rows.length; k++) rows[i][k] += sign * rows[j][k];
    for (const row of rows) row[j] -= sign * row[i];
  }
  return rows;
}

const bidiagonal = (values, coupling) =>
  values.map((value, i) => values.map((_, j) => (i === j ? value : j === i + 1 ? coupling : 0)));

describe.each(["core-linalg/dense", "core-linalg/krylov"])("%s", (solver) => {
  test("keeps the digits of eigenvalues far below the norm", () => {
    const n = 5000;
    const result = solve({ solver, matrix: chain(n, [-1, 2, -1]), states: { from: 0, to: 3 }, tolerance: 1e-13 });
    expectConverged(
      result,
      range(4, (i) => chainValue(n, i)),
    );
  });

  test.each([
    [0, 9],
    [2, 2],
    [100, 106],
    [213, 220],
  ])("counts multiple eigenvalues: %i to %i", (from, to) => {
    const result = solve({ solver, matrix: grid(6, 3), states: { from, to } });
    expectConverged(result, gridValues(6, 3).slice(from, to + 1), from);
  });

  test("finds a window of a complex Hermitian pencil", () => {
    const n = 120;
    const exact = range(n, (j) => (2 * Math.PI * j) / n)
      .map((t) => (3 - 2 * Math.cos(t) + Math.sin(t)) / (4 + 2 * Math.cos(t)))
      .sort((a, b) => a - b);
    const [matrix, massMatrix] = [chain(n, [[-1, 0.5], 3, [-1, -0.5]], true), chain(n, [1, 4, 1], true)];
    const result = solve({ solver, matrix, massMatrix, states: { between: [0.5, 0.7] } });
    expectConverged(
      result,
      exact.filter((value) => value > 0.5 && value < 0.7),
      exact.findIndex((value) => value > 0.5),
      1e-14,
    );
  });

  test("says when a window is empty, or a range lies beyond the spectrum", () => {
    for (const matrix of [grid(8, 2), grid(8, 2, 2)]) {
      expect(solve({ solver, matrix, states: { between: [-2, -1] } })).toMatchObject({
        status: "converged",
        values: [],
        warnings: expect.arrayContaining([expect.stringMatching(/No eigenvalue/)]),
      });
      expect(solve({ solver, matrix, states: { from: 64, to: 70 } })).toMatchObject({
        values: [],
        warnings: [expect.stringMatching(/0 of 7/)],
      });
    }
  });

  test("follows a start to its eigenvalue, not to the one nearest its Rayleigh quotient", () => {
    const n = 300;
    const start = range(
      n,
      (i) => Math.sin((20 * Math.PI * (i + 1)) / (n + 1)) + 0.7 * Math.sin((29 * Math.PI * (i + 1)) / (n + 1)),
    );
    expectConverged(solve({ solver, matrix: chain(n, [-1, 2, -1]), start }), [chainValue(n, 19)], 19);
    expect(solve({ solver, matrix: diagonal([1, 2]), start: [1, 1] }).status).toBe("inaccurate");
  });

  test("finds the multiple eigenvalues of a matrix that is far from normal", () => {
    expectConverged(
      solve({ solver, matrix: grid(12, 2, 4), states: { from: 1, to: 6 } }),
      gridValues(12, 2).slice(1, 7),
      1,
    );
  });

  test("orders conjugate pairs, and equal real parts, by imaginary part", () => {
    const exact = range(6, (j) => [0, -2 * Math.cos(((j + 1) * Math.PI) / 7)]);
    expectConverged(solve({ solver, matrix: chain(6, [-1, 0, 1]), states: "all" }), exact);
    const n = 90;
    const ring = range(7, (j) => (2 * Math.PI * (j % 2 ? -1 : 1) * Math.ceil(j / 2)) / n).map((t) => [
      3 - 2 * Math.cos(t),
      Math.sin(t) / 4,
    ]);
    expectConverged(solve({ solver, matrix: chain(n, [-1.125, 3, -0.875], true), states: { from: 0, to: 6 } }), ring);
  });

  test("solves a general pencil", () => {
    const massMatrix = [
      [2, 1, 0],
      [1, 2, 1],
      [0, 1, 2],
    ];
    const matrix = new Matrix(massMatrix).mmul(new Matrix(disguised(bidiagonal([-1, 2, 5], 1), 1)));
    expectConverged(solve({ solver, matrix, massMatrix, states: "all" }), [-1, 2, 5]);
  });

  test.each([2, 3, 5])("bounds the error of a Jordan block of size %i, and does not call it converged", (order) => {
    for (let seed = 1; seed <= 6; seed++) {
      const exact = [-3, ...range(order, () => 1), 4];
      const result = solve({ solver, matrix: disguised(bidiagonal(exact, 1), seed), states: "all" });
      expectWithinErrors(result, exact);
      expect(result.values[1].error).toBeLessThan(100 * 1e-13 ** (1 / order));
      expect(result.values[0].error).toBeLessThan(1e-10);
    }
  });

  test.each([10, 20, 30])("bounds the errors in a cluster of width 2^-%i", (bits) => {
    for (let seed = 1; seed <= 6; seed++) {
      const exact = [1, 1 + 2 ** -bits, 1 + 2 ** (1 - bits), 3, 3];
      for (const coupling of [0, 2 ** -12]) {
        expectWithinErrors(
          solve({ solver, matrix: disguised(bidiagonal(exact, coupling), seed), states: "all" }),
          exact,
        );
      }
    }
  });

  test.each([2 ** 500, 2 ** -500])("assumes no scale: %d", (scale) => {
    for (const drift of [1, 2]) {
      const result = solve({ solver, matrix: scaled(denseMatrix(grid(5, 2, drift)), scale) });
      expectConverged(
        result,
        gridValues(5, 2)
          .slice(0, 10)
          .map((value) => value * scale),
      );
    }
  });

  test("does not lose small eigenvalues to underflow in silence", () => {
    for (const [large, small] of [
      [1, 1e-200],
      [1e200, 1e-200],
    ]) {
      const matrix = [
        [large, 0, 0],
        [0, 2 * small, small],
        [0, small, 2 * small],
      ];
      expectWithinErrors(solve({ solver, matrix, states: "all" }), [small, 3 * small, large]);
    }
    expectConverged(
      solve({
        solver,
        matrix: [
          [2, 2 ** 700],
          [2 ** -700, 2],
        ],
        states: "all",
      }),
      [1, 3],
    );
  });

  test("returns eigenvectors of unit mass", () => {
    for (const matrix of [hermitian(50, 1, true), random(50, 50, 2)]) {
      const massMatrix = definite(50, 3);
      const { values, eigenvectors } = solve({ solver, matrix, massMatrix, states: { from: 0, to: 2 } });
      for (const [i, { value, imag = 0 }] of values.entries()) {
        const v = { rows: 50, columns: 1, ...eigenvectors[i] };
        const weighted = times(massMatrix, v);
        expect(
          distance(
            times(matrix, v),
            times(
              weighted,
              build(1, 1, () => [value, imag]),
            ),
          ),
        ).toBeLessThan(1e-13 * size(matrix));
        expect(at(times(dagger(v), weighted), 0, 0)[0]).toBeCloseTo(1, 13);
      }
    }
  });

  test("refuses an indefinite mass matrix", () => {
    for (const matrix of [
      [
        [1, 0],
        [0, 2],
      ],
      [
        [1, 1],
        [0, 2],
      ],
    ]) {
      const refusal = { code: "invalid-problem", path: "massMatrix" };
      expect(() =>
        solve({
          solver,
          matrix,
          massMatrix: [
            [1, 2],
            [2, 1],
          ],
        }),
      ).toThrow(expect.objectContaining(refusal));
    }
  });

  test("can be cancelled", () => {
    let polls = 0;
    const shouldCancel = () => ++polls > 3;
    expect(() => solve({ solver, matrix: grid(20, 2) }, { shouldCancel })).toThrow(/cancelled/);
  });
});

test("eigenvalues that a permutation exposes are exact, even if defective or zero", () => {
  for (const [matrix, exact] of [
    [
      [
        [2, 0, 0],
        [1, 2, 0],
        [5, 1, 2],
      ],
      [2, 2, 2],
    ],
    [diagonal([0, 1, 0]), [0, 0, 1]],
  ]) {
    expectConverged(solve({ matrix, states: "all" }), exact, 0, 0);
  }
});

test("a large sparse problem goes to the Krylov solver, unless the dense one is forced", () => {
  const problem = { kind: "matrix-eigen", matrix: grid(50, 2) };
  expect(registry.explain(problem).chosen).toBe("core-linalg/krylov");
  expect(registry.explain({ ...problem, solver: "core-linalg/dense", options: { force: true } }).chosen).toBe(
    "core-linalg/dense",
  );
});

test("plain Lanczos serves a matrix that is costly to factorise", () => {
  expectConverged(
    solve({ solver: "core-linalg/krylov", matrix: grid(4, 5), states: { from: 0, to: 6 } }),
    gridValues(4, 5).slice(0, 7),
  );
});

test("an iteration that is cut short fails, and gives no values", () => {
  const options = { maxRestarts: 0, basisSize: 5 };
  expect(() => solve({ solver: "core-linalg/krylov", options, matrix: grid(20, 2) })).toThrow(/did not converge/);
});
