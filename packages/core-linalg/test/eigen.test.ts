import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { generalEigen, symmetricEigen, tridiagonalEigen, useKernels } from "../src";
import {
  at,
  build,
  dagger,
  definite,
  diagonal,
  distance,
  graded,
  hermitian,
  identity,
  random,
  range,
  rotated,
  scaled,
  size,
  times,
} from "./helpers";

const EPS = Number.EPSILON;
const jordan = (n, value) => build(n, n, (i, j) => (i === j ? value : +(j === i + 1)));
const wilkinson = (n, glue) => ({
  d: range(n, (i) => Math.abs((i % 21) - 10)),
  e: range(n - 1, (i) => (i % 21 === 20 ? glue : 1)),
});
const fromBands = ({ d, e }) =>
  build(d.length, d.length, (i, j) => (i === j ? d[i] : Math.abs(i - j) === 1 ? e[Math.min(i, j)] : 0));

function expectEigenpairs(a, { values, vectors }, mass = identity(a.rows)) {
  const weighted = times(mass, vectors);
  expect(distance(times(a, vectors), times(weighted, diagonal(values)))).toBeLessThanOrEqual(30 * EPS * size(a));
  expect(distance(times(dagger(vectors), weighted), identity(values.length))).toBeLessThan(5 * a.rows * EPS);
  expect([...values]).toEqual([...values].sort((x, y) => x - y));
}

const HERMITIAN = {
  single: () => diagonal([3]),
  zero: () => diagonal([0, 0, 0]),
  random: () => hermitian(67, 1),
  complex: () => hermitian(35, 2, true),
  graded: () => graded(hermitian(40, 3), 0.3),
  "graded upwards": () => graded(hermitian(40, 3, true), 3),
  clustered: () => rotated(diagonal(range(66, (i) => (i % 3) + i * 1e-15)), 4),
  singular: () => build(40, 40, () => 1),
  huge: () => scaled(hermitian(30, 5, true), 1e150),
  tiny: () => scaled(hermitian(30, 5), 1e-150),
  "glued Wilkinson": () => fromBands(wilkinson(63, 1e-9)),
};

const GENERAL = {
  single: () => diagonal([[1, 2]]),
  rotation: () => build(2, 2, (i, j) => i - j),
  random: () => random(37, 37, 1),
  complex: () => random(37, 37, 2, true),
  "large enough for early deflation": () => random(90, 90, 9),
  "the same, complex": () => random(80, 80, 9, true),
  graded: () => graded(random(30, 30, 3), 0.3),
  clustered: () => rotated(diagonal(range(36, (i) => [i % 3, i % 2])), 4),
  defective: () => rotated(jordan(12, 2), 5),
  nilpotent: () => dagger(jordan(30, 0)),
  cyclic: () => build(16, 16, (i, j) => +(i === (j + 1) % 16)),
  singular: () => times(random(30, 3, 6), random(3, 30, 7)),
  huge: () => scaled(random(20, 20, 8), 1e150),
  tiny: () => scaled(random(20, 20, 8, true), 1e-150),
};

describe.each(["simd", "scalar"])("%s kernels", (kernels) => {
  beforeAll(() => expect(useKernels(kernels)).toBe(kernels));
  afterAll(() => useKernels("simd"));

  test.each(Object.entries(HERMITIAN))("Hermitian, %s", (_name, make) => {
    const a = make();
    const all = symmetricEigen(a, { vectors: true });
    expectEigenpairs(a, all);
    expect(distance(diagonal(symmetricEigen(a).values), diagonal(all.values))).toBeLessThanOrEqual(30 * EPS * size(a));
  });

  test.each(Object.entries(GENERAL))("general, %s", (_name, make) => {
    const a = make();
    const { values, vectors } = generalEigen(a, { vectors: true });
    const spectrum = diagonal(range(a.rows, (i) => [values.re[i], values.im[i]]));
    expect(distance(times(a, vectors), times(vectors, spectrum))).toBeLessThan(50 * EPS * size(a));
    expect(size(vectors) ** 2).toBeCloseTo(a.rows, 10);
    const trace = (m) => range(m.rows).reduce((sum, i) => sum + at(m, i, i)[0], 0);
    expect(Math.abs(trace(a) - trace(spectrum))).toBeLessThan(50 * EPS * size(a));
    expect(
      distance({ ...spectrum, ...values, rows: 1 }, { ...spectrum, ...generalEigen(a).values, rows: 1 }),
    ).toBeLessThan(50 * EPS * size(a));
  });
});

test.each([false, true])("a definite pencil, complex: %s", (complex) => {
  const [a, massMatrix] = [hermitian(40, 1), definite(40, 2, complex)];
  const all = symmetricEigen(a, { massMatrix, vectors: true });
  expectEigenpairs(a, all, massMatrix);
  const rescaled = symmetricEigen(graded(a, 50), { massMatrix: graded(massMatrix, 50) });
  expect(distance(diagonal(rescaled.values), diagonal(all.values))).toBeLessThan(20 * EPS);
});

test("a few eigenpairs of a long tridiagonal matrix", () => {
  const n = 20_000;
  const exact = (i) => 4 * Math.sin(((i + 1) * Math.PI) / (2 * n + 2)) ** 2;
  const [d, e] = [new Float64Array(n).fill(2), new Float64Array(n - 1).fill(-1)];
  const { values, vectors, firstIndex } = tridiagonalEigen(d, e, {
    select: { between: [exact(6.5), exact(9.5)] },
    vectors: true,
  });
  expect([firstIndex, values.length]).toEqual([7, 3]);
  for (const [i, value] of values.entries()) expect(Math.abs(value - exact(7 + i))).toBeLessThan(4 * EPS);
  expect(Math.abs(at(vectors, 999, 0)[0])).toBeCloseTo(
    Math.sqrt(2 / (n + 1)) * Math.sin((8000 * Math.PI) / (n + 1)),
    10,
  );
});

test("selected vectors of a tight cluster are orthogonal", () => {
  const bands = wilkinson(315, 1e-13);
  expectEigenpairs(
    fromBands(bands),
    tridiagonalEigen(bands.d, bands.e, { select: { from: 297, to: 400 }, vectors: true }),
  );
});

test("selected vectors of the zero matrix are orthogonal", () => {
  const bands = { d: range(210, () => 0), e: range(209, () => 0) };
  expectEigenpairs(fromBands(bands), tridiagonalEigen(bands.d, bands.e, { select: { from: 0, to: 2 }, vectors: true }));
});

test("a window includes its ends, and may be empty", () => {
  const a = diagonal([3, 1, 2]);
  expect([...symmetricEigen(a, { select: { between: [1, 2] } }).values]).toEqual([1, 2]);
  expect([...generalEigen(a, { select: { between: [2, Infinity] } }).values.re]).toEqual([2, 3]);
  expect(symmetricEigen(a, { select: { from: 5, to: 6 }, vectors: true }).vectors.columns).toBe(0);
});

test("balancing recovers the eigenvalues of badly scaled matrices", () => {
  const a = rotated(diagonal(range(8)), 1);
  const lopsided = build(8, 8, (i, j) => at(a, i, j)[0] * 1e20 ** (i - j));
  for (const [i, value] of generalEigen(lopsided).values.re.entries()) expect(value).toBeCloseTo(i, 12);
  const drift = build(80, 80, (i, j) => (j === i + 1 ? 0.25 : j === i - 1 ? 4 : 0));
  for (const [i, value] of generalEigen(drift).values.re.entries())
    expect(value).toBeCloseTo(-2 * Math.cos(((i + 1) * Math.PI) / 81), 12);
});

test.each([
  ["Frank", build(50, 50, (i, j) => (j >= i - 1 ? 50 - Math.max(i, j) : 0))],
  ["nearly nilpotent", build(30, 30, (i, j) => (i === j + 1 ? 1 : j - i === 29 ? 1e-30 : 0))],
])("balancing leaves each pair a small backward error in the given matrix: %s", (_name, a) => {
  const { values, vectors } = generalEigen(a, { vectors: true });
  for (const j of range(a.rows)) {
    const v = build(a.rows, 1, (i) => at(vectors, i, j));
    expect(distance(times(a, v), times(v, diagonal([[values.re[j], values.im[j]]])))).toBeLessThan(50 * EPS * size(a));
  }
});

test("ml-matrix goes in and comes out, with its own eigenvalues", () => {
  const a = Matrix.from1DArray(12, 12, hermitian(12, 1).re);
  const expected = new EigenvalueDecomposition(a).realEigenvalues;
  const { values, vectors } = symmetricEigen(a, { vectors: true });
  expect([...values]).toEqual(expected.map((value) => expect.closeTo(value, 12)));
  expect(vectors).toBeInstanceOf(Matrix);
  expect(generalEigen(a, { vectors: true }).vectors.re.sub(vectors).norm()).toBeLessThan(1e-12);
});

test.each([
  [() => generalEigen([[NaN]]), /must be a finite number/],
  [
    () =>
      symmetricEigen([
        [1, 2],
        [0, 1],
      ]),
    /must be symmetric/,
  ],
  [
    () =>
      symmetricEigen(identity(2), {
        massMatrix: [
          [1, 2],
          [2, 1],
        ],
      }),
    /massMatrix: must be positive definite/,
  ],
  [() => symmetricEigen(identity(2), { select: { from: 1, to: 0 } }), /select/],
  [() => tridiagonalEigen([1, 2], [1, 2]), /offDiagonal: must have 1 entries/],
])("bad input is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});
