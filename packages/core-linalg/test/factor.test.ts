import { determinant, Matrix, solve as mlSolve, pseudoInverse, SymmetricMatrix } from "ml-matrix";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  adjoint,
  bandedLu,
  cholesky,
  denseMatrix,
  ldl,
  leastSquares,
  lu,
  multiply,
  qr,
  SparseBuilder,
  shiftedLu,
  tridiagonalLu,
  useKernels,
} from "../src";
import {
  at,
  backwardError,
  build,
  dagger,
  definite,
  diagonal,
  distance,
  graded,
  hermitian,
  identity,
  plus,
  random,
  range,
  rotated,
  scaled,
  size,
  times,
} from "./helpers";

const EPS = Number.EPSILON;
const FIELDS = [false, true];

describe.each(["simd", "scalar"])("%s kernels", (kernels) => {
  beforeAll(() => expect(useKernels(kernels)).toBe(kernels));
  afterAll(() => useKernels("simd"));

  test.each([
    [1, 1, 1],
    [3, 5, 2],
    [7, 1, 9],
    [1, 6, 6],
    [9, 9, 1],
    [67, 259, 6],
    [5, 3, 517],
  ])("product of %i×%i and ×%i", (m, k, n) => {
    for (const left of FIELDS) {
      for (const right of FIELDS) {
        const [a, b] = [random(m, k, 1, left), random(k, n, 2, right)];
        expect(distance(multiply(a, b), times(a, b))).toBeLessThan(2 * EPS * size(a) * size(b));
      }
    }
  });

  const variants = (a) => [a, graded(a, 0.7), scaled(a, 1e150), scaled(a, 1e-150)];

  describe.each([1, 2, 5, 33, 70])("size %i", (n) => {
    test.each([
      ["lu", lu, (n, seed, complex) => random(n, n, seed, complex)],
      ["ldl", ldl, hermitian],
      ["cholesky", cholesky, definite],
    ])("%s is backward stable", (_name, factorise, make) => {
      for (const complex of FIELDS) {
        for (const a of variants(make(n, n, complex))) {
          const factors = factorise(a);
          for (const b of [random(n, 1, 3), random(n, 3, 4, true)]) {
            expect(backwardError(a, factors.solve(b), b)).toBeLessThan(4 * EPS);
          }
        }
      }
    });

    test("qr gives orthonormal columns and a triangle", () => {
      for (const a of [...variants(random(n + 3, n, 5, true)), random(n, n + 4, 6), build(n, n, () => 1)]) {
        const { q, r } = qr(a);
        expect(distance(times(q, r), a)).toBeLessThan(20 * EPS * size(a));
        expect(distance(times(dagger(q), q), identity(q.columns))).toBeLessThan(5 * n * EPS);
        expect(size(build(r.rows, r.columns, (i, j) => (i > j ? at(r, i, j) : 0)))).toBe(0);
      }
    });
  });
});

test("cholesky returns its factor", () => {
  const a = definite(20, 1, true);
  const { lower } = cholesky(a);
  expect(distance(times(lower, dagger(lower)), a)).toBeLessThan(4 * EPS * size(a));
});

test("ldl counts the signs of the eigenvalues, also with a zero diagonal", () => {
  const a = rotated(diagonal(range(50, (i) => i - 17.5)), 1, true);
  expect(ldl(a).inertia).toEqual({ negative: 18, zero: 0, positive: 32 });
  const path = build(40, 40, (i, j) => +(Math.abs(i - j) === 1));
  const b = random(40, 1, 2);
  expect(ldl(path).inertia).toEqual({ negative: 20, zero: 0, positive: 20 });
  expect(backwardError(path, ldl(path).solve(b), b)).toBeLessThan(EPS);
  expect(ldl(diagonal([1, 0, -1]))).toMatchObject({ singular: true, inertia: { negative: 1, zero: 1, positive: 1 } });
});

test("a singular matrix is reported, or perturbed towards its null vector", () => {
  const rows = [
    [1, 2],
    [2, 4],
  ];
  const band = { below: [2], diagonal: [1, 4], above: [2] };
  for (const factorise of [(options) => lu(rows, options), (options) => tridiagonalLu(band, options)]) {
    expect(factorise().singular).toBe(true);
    expect(() => factorise().solve([1, 1])).toThrow(/singular/);
    const [x, y] = factorise({ perturb: true }).solve([1, 1]);
    expect(x / y).toBeCloseTo(-2, 13);
  }
});

test("the determinant does not overflow", () => {
  const a = Matrix.from1DArray(6, 6, random(6, 6, 9).re);
  const { logModulus, re } = lu(Matrix.mul(a, 1e150)).determinant;
  expect(re * Math.exp(logModulus - 900 * Math.LN10)).toBeCloseTo(determinant(a), 10);
  expect(
    lu(
      diagonal([
        [0, 2],
        [0, 3],
        [0, 1],
      ]),
    ).determinant,
  ).toMatchObject({ im: -1, logModulus: expect.closeTo(Math.log(6), 14) });
});

describe("least squares", () => {
  test.each([
    [60, 40, 40],
    [12, 30, 12],
    [30, 20, 7],
    [9, 9, 4],
  ])("%i×%i of rank %i is the pseudo-inverse's", (m, n, rank) => {
    const a = Matrix.from1DArray(m, n, times(random(m, rank, 1), random(rank, n, 2)).re);
    const b = Matrix.from1DArray(m, 2, random(m, 2, 3).re);
    const found = leastSquares(a, b);
    const expected = pseudoInverse(a, 1e-10).mmul(b);
    expect(found.rank).toBe(rank);
    expect(Matrix.sub(found.solution, expected).norm()).toBeLessThan(1e-11 * expected.norm());
    expect(Math.hypot(...found.residuals)).toBeCloseTo(a.mmul(expected).sub(b).norm(), 10);
  });

  test.each([1, 1e150, 1e-150])("a complex residual is orthogonal to the columns at scale %d", (scale) => {
    const [a, b] = [random(50, 35, 1, true), random(50, 1, 2, true)];
    const x = scaled(leastSquares(scaled(a, scale), b).solution, scale);
    expect(size(times(dagger(a), plus(times(a, x), b, -1)))).toBeLessThan(20 * EPS * size(a) * size(b));
  });

  test("of the zero matrix is zero", () => {
    expect(leastSquares([[0, 0]], [3])).toEqual({
      solution: Float64Array.of(0, 0),
      rank: 0,
      residuals: Float64Array.of(3),
    });
  });
});

describe("bands", () => {
  test.each([
    [0, 0],
    [1, 1],
    [3, 1],
    [0, 4],
    [5, 7],
  ])("%i below and %i above", (lower, upper) => {
    for (const complex of FIELDS) {
      for (const scale of [1, 1e150, 1e-150]) {
        const values = scaled(random(30, lower + upper + 1, 7, complex), scale);
        const a = build(30, 30, (i, j) => (i - j <= lower && j - i <= upper ? at(values, i, lower + j - i) : 0));
        const b = random(30, 2, 8, !complex);
        const x = bandedLu({ size: 30, lower, upper, re: values.re, im: values.im }).solve(b);
        expect(backwardError(a, x, b)).toBeLessThan(2 * EPS);
      }
    }
  });

  test("a tridiagonal matrix with a zero diagonal", () => {
    const ones = [1, 1, 1];
    expect([...tridiagonalLu({ below: ones, diagonal: [0, 0, 0, 0], above: ones }).solve([2, 4, 6, 3])]).toEqual([
      1, 2, 3, 4,
    ]);
  });

  test("shifted solves reorder a ring into a band", () => {
    const n = 80;
    const ring = new SparseBuilder(n);
    for (let i = 0; i < n; i++)
      ring
        .add(i, (i + 1) % n, 1, 0.5)
        .add((i + 1) % n, i, 2)
        .add(i, i, Math.sin(i));
    const b = random(n, 1, 1);
    const m = diagonal(range(n, (i) => 1 + i));
    for (const a of [ring.build(), random(n, n, 2)]) {
      const x = shiftedLu(a, m)({ re: 0.3, im: -0.2 }).solve(b);
      const shifted = plus(denseMatrix(a), times(diagonal(range(n, () => [0.3, -0.2])), m), -1);
      expect(backwardError(shifted, x, b)).toBeLessThan(2 * EPS);
    }
  });
});

describe("the public face", () => {
  const rows = [
    [4, 1],
    [1, 3],
  ];

  test("results have the form of the arguments", () => {
    const a = new Matrix(rows);
    const inverse = lu(a).solve(Matrix.eye(2));
    expect(inverse).toBeInstanceOf(Matrix);
    expect(Matrix.sub(inverse, mlSolve(a, Matrix.eye(2))).norm()).toBeLessThan(EPS);
    expect(cholesky(new SymmetricMatrix(rows)).lower.to2DArray()[0]).toEqual([2, 0]);
    expect(multiply(a, [1, 2])).toEqual(Float64Array.of(6, 7));
    expect(multiply(rows, { re: Float64Array.of(1, 2) })).toEqual({ re: Float64Array.of(6, 7) });
    expect(multiply(a, rows)).toEqual({ rows: 2, columns: 2, re: Float64Array.of(17, 7, 7, 10) });
    expect(
      adjoint({
        re: a,
        im: new Matrix([
          [1, 2],
          [3, 4],
        ]),
      }).im.to1DArray(),
    ).toEqual([-1, -3, -2, -4]);
  });

  test.each([
    [
      () =>
        lu([
          [1, NaN],
          [0, 1],
        ]),
      /matrix\[0\]\[1\]: must be a finite number/,
    ],
    [
      () =>
        lu(
          new Matrix([
            [1, 0],
            [Infinity, 1],
          ]),
        ),
      /matrix\[1\]\[0\]: must be finite/,
    ],
    [() => lu([[1, 2], [3]]), /matrix\[1\]: has 1 entries, but row 0 has 2/],
    [() => lu([[1, 2]]), /must be square/],
    [() => lu({ rows: 2, columns: 2, re: new Float64Array(3) }), /Float64Array of length 4/],
    [() => lu(rows).solve([1, 2, 3]), /b: must have 2 entries/],
    [() => lu(random(2, 2, 1, true)).solve([1, 2]), /complex/],
    [
      () =>
        cholesky([
          [1, 2],
          [2, 1],
        ]),
      /positive definite/,
    ],
    [
      () =>
        ldl([
          [1, 2],
          [3, 1],
        ]),
      /must be symmetric/,
    ],
    [() => multiply(rows, [[1, 2]]), /b: must have 2 rows/],
    [() => new SparseBuilder(2).add(2, 0, 1), /outside/],
  ])("bad input is refused: %#", (call, message) => {
    expect(call).toThrow(message);
  });
});
