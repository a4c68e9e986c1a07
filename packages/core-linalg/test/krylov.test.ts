import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  arnoldi,
  conjugateGradients,
  denseMatrix,
  generalEigen,
  lanczos,
  multiply,
  symmetricEigen,
  tridiagonalLu,
} from "../src";
import {
  backwardError,
  chain,
  chainValue,
  dagger,
  definite,
  distance,
  grid,
  gridValues,
  hermitian,
  identity,
  random,
  range,
  scaled,
  times,
} from "./helpers";

const near = (values, digits = 11) => values.map((value) => expect.closeTo(value, digits));

describe("lanczos", () => {
  test("finds every copy of a multiple eigenvalue", () => {
    const { values, vectors, residuals, converged } = lanczos(grid(7, 3), { count: 10 });
    expect([...values]).toEqual(near(gridValues(7, 3).slice(0, 10)));
    expect(distance(times(dagger(vectors), vectors), identity(10))).toBeLessThan(1e-13);
    expect(Math.max(...residuals)).toBeLessThan(1e-12);
    expect(converged).toBe(true);
  });

  test("is not misled by a start that is the wrong eigenvector", () => {
    const start = range(100, (i) => Math.sin((2 * Math.PI * (i + 1)) / 101));
    expect(lanczos(chain(100, [-1, 2, -1]), { start }).values[0]).toBeCloseTo(chainValue(100, 0), 13);
  });

  test.each([1, 1e150, 1e-150])("takes a complex pencil at scale %d", (scale) => {
    const [a, massMatrix] = [hermitian(60, 1, true), definite(60, 2)];
    const { values } = lanczos(scaled(a, scale), { count: 3, which: "largest", massMatrix });
    expect([...values].map((value) => value / scale)).toEqual(
      near([...symmetricEigen(a, { massMatrix }).values].reverse().slice(0, 3)),
    );
  });

  test("shifts and inverts an operator through the caller's own solve", () => {
    const [n, shift] = [5000, 1];
    const matrix = chain(n, [-1, 2, -1]);
    const ones = range(n - 1, () => -1);
    const factors = tridiagonalLu({ below: ones, diagonal: range(n, () => 2 - shift - 1e-4), above: ones });
    const shiftedInverse = { size: n, apply: factors.solve };
    const { values } = lanczos(
      { size: n, apply: (x) => multiply(matrix, x) },
      { count: 2, shift: shift + 1e-4, shiftedInverse },
    );
    expect([...values]).toEqual(near([chainValue(n, 1666), chainValue(n, 1667)], 13));
  });

  test("takes a shift that is an eigenvalue", () => {
    const { values } = lanczos(chain(101, [1, 0, 1]), { count: 3, shift: 0 });
    const gap = 2 * Math.sin(Math.PI / 102);
    expect([...values].sort((a, b) => a - b)).toEqual(near([-gap, 0, gap], 9));
  });

  test("says when the restarts run out", () => {
    const { converged, residuals } = lanczos(chain(2000, [-1, 2, -1]), { maxRestarts: 1 });
    expect(converged).toBe(false);
    expect(residuals[0]).toBeGreaterThan(1e-6);
  });
});

describe("arnoldi", () => {
  // Schadow (2026): a repulsive core gives the kernel large negative eigenvalues, and the physical one is the largest.
  test("finds the largest eigenvalue of a kernel past negative ones of greater modulus", () => {
    const n = 200;
    const mode = (k) => range(n, (i) => Math.sqrt(2 / (n + 1)) * Math.sin((k * Math.PI * (i + 1)) / (n + 1)));
    const terms = [-40, 1, -7, 0.3].map((value, k) => ({ value, u: mode(k + 1) }));
    const weight = (i) => 1 + i / 10;
    function apply(x) {
      const parts = terms.map(
        ({ value, u }) => value * u.reduce((sum, entry, j) => sum + (entry * x[j]) / weight(j), 0),
      );
      return range(n, (i) => weight(i) * terms.reduce((sum, { u }, k) => sum + parts[k] * u[i], 0));
    }
    expect(arnoldi({ size: n, apply }, { which: "largest" }).values.re[0]).toBeCloseTo(1, 12);
    expect(arnoldi({ size: n, apply }, { which: "largest-modulus" }).values.re[0]).toBeCloseTo(-40, 11);
  });

  test.each([false, true])("agrees with the QR algorithm, complex: %s", (complex) => {
    const a = random(90, 90, 3, complex);
    const all = generalEigen(a).values;
    const { values, residuals } = arnoldi(a, { count: 5 });
    expect([...values.re]).toEqual(near([...all.re].slice(0, 5)));
    expect(Math.max(...residuals)).toBeLessThan(1e-11);
    const distances = range(90, (i) => Math.hypot(all.re[i] - 1, all.im[i] - 2));
    const found = arnoldi(a, { shift: { re: 1, im: 2 } }).values;
    expect(Math.hypot(found.re[0] - 1, found.im[0] - 2)).toBeCloseTo(Math.min(...distances), 11);
  });

  test("returns ml-matrix for ml-matrix", () => {
    const { values, vectors } = arnoldi(
      new Matrix([
        [0, 1],
        [-1, 0],
      ]),
      { count: 2 },
    );
    expect([...values.im]).toEqual(near([-1, 1]));
    expect(vectors.im).toBeInstanceOf(Matrix);
  });
});

describe("conjugate gradients", () => {
  test.each([1, 1e150, 1e-150])("solves a complex system at scale %d", (scale) => {
    const [a, b] = [scaled(definite(40, 1, true), scale), random(40, 1, 2, true)];
    const { solution, converged } = conjugateGradients(a, { re: b.re, im: b.im });
    expect(converged).toBe(true);
    expect(backwardError(a, { ...b, ...solution }, b)).toBeLessThan(1e-12);
  });

  test("a preconditioner cuts the iterations", () => {
    const a = chain(400, [-1, (i) => 3 + i * i, -1]);
    const b = range(400, () => 1);
    const [plain, jacobi] = [undefined, "jacobi"].map((preconditioner) => conjugateGradients(a, b, { preconditioner }));
    expect(jacobi.iterations).toBeLessThan(plain.iterations / 10);
    expect([...multiply(denseMatrix(a), jacobi.solution)]).toEqual(near(b, 10));
  });

  test("reports a tolerance that it cannot reach", () => {
    expect(conjugateGradients(grid(20, 2), range(400), { maxIterations: 3 })).toMatchObject({
      converged: false,
      iterations: 3,
    });
    expect(conjugateGradients(grid(20, 2), range(400, Math.sin), { tolerance: 0 }).converged).toBe(false);
  });
});

test.each([
  [
    () =>
      conjugateGradients(
        [
          [1, 0],
          [0, -1],
        ],
        [1, 2],
      ),
    /positive definite/,
  ],
  [
    () =>
      lanczos([
        [1, 2],
        [3, 4],
      ]),
    /must be symmetric/,
  ],
  [() => lanczos(identity(2), { count: 3 }), /count: must be a whole number from 1 to 2/],
  [
    () =>
      lanczos(identity(2), {
        massMatrix: [
          [1, 2],
          [2, 1],
        ],
      }),
    /massMatrix: must be positive definite/,
  ],
  [() => arnoldi({ size: 2, apply: () => [1, NaN] }), /apply\(\)\[1\]: must be a finite number/],
  [() => arnoldi({ size: 2, apply: (x) => x }, { shift: 1 }), /shiftedInverse: is needed/],
  [() => arnoldi(identity(2), { which: "LM" }), /which: must be one of/],
])("bad input is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});
