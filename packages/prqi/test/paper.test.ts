// The examples of Friess, Gilbert and Scheichl (2023).
import { symmetricEigen } from "@eigenwave/core-linalg";
import { describe, expect, test } from "vitest";
import { classicRqi, projectedRqi } from "../src";
import { diagonalMatrix, fromStart, range, seeded, tilted, tridiagonal } from "./support";

describe("Table 1", () => {
  // Linear elements on [0, 107.5]. The table belongs to two free ends, though the text fixes the left one.
  const [h, size] = [0.01, 10_751];
  const q = (x) => Math.sin(x) - 40 / (1 + x * x);
  const gauss = [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)];
  const integral = (element, shape) =>
    element < 0 || element >= size - 1
      ? 0
      : gauss.reduce((sum, t, i) => sum + (h * [5, 8, 5][i] * q((element + t) * h) * shape(t)) / 18, 0);
  const ends = (i) => (i === 0 || i === size - 1 ? 1 : 2);
  const matrix = tridiagonal(
    size,
    (i) => ends(i) / h + integral(i, (t) => (1 - t) ** 2) + integral(i - 1, (t) => t * t),
    (i) => -1 / h + integral(i - 1, (t) => t * (1 - t)),
  );
  const massMatrix = tridiagonal(
    size,
    (i) => (ends(i) * h) / 3,
    () => h / 6,
  );
  const squareWave = (oscillations, cutoff) =>
    range(size, (i) =>
      i * h <= 0.1 || i * h > cutoff ? 0 : Math.sign(Math.sin((2 * Math.PI * oscillations * i * h) / cutoff)),
    );

  test.each([
    [1.5, 35, -0.227061, 7],
    [2, 35, 0.349875, 8],
    [2.5, 35, 0.538745, 8],
    [3, 55, 0.349875, 7],
    [3.5, 55, 0.538745, 7],
    [4, 55, 0.581339, 7],
  ])("%f oscillations up to %f lead to %f in %i steps", (oscillations, cutoff, level, steps) => {
    const start = squareWave(oscillations, cutoff);
    const options = { residualNorm: "euclidean", stop: ({ residual }) => residual < 1e-8 };
    const { value, history } = projectedRqi({ matrix, massMatrix }, start, options);
    expect(value).toBeCloseTo(level, 6);
    expect(history).toHaveLength(steps + 1);
    expect(classicRqi({ matrix, massMatrix }, start, options).value).toBeGreaterThan(15);
  });

  test("the spurious level, index 25 from 1, lies between the last two", () => {
    const options = { residualNorm: "euclidean" };
    const found = [3.5, 4].map((oscillations) =>
      fromStart(matrix, squareWave(oscillations, 55), { massMatrix, solver: "prqi/projected", options }),
    );
    expect(found.map(({ values }) => values[0].index + 1)).toEqual([24, 26]);
    // Such a start is far from every eigenvector.
    expect(found.map(({ status }) => status)).toEqual(["inaccurate", "inaccurate"]);
  });
});

test.each([
  ["γ = ‖r‖", 2, (...given) => projectedRqi(...given)],
  ["γ = ‖r‖²", 3, (...given) => projectedRqi(...given, { gamma: "squared" })],
  ["γ = 0", 3, (...given) => classicRqi(...given)],
])("%s converges with order %i", (_name, order, run) => {
  const matrix = diagonalMatrix([-1, 0.1, 1]);
  const [[a0, a1], [b0, b1]] = [1e-2, 1e-3].map((size) =>
    run({ matrix }, [size, 1, 2 * size]).history.map(({ residual }) => residual),
  );
  expect(Math.log(a1 / b1) / Math.log(a0 / b0)).toBeCloseTo(order, 1);
});

test("the iterates do not change when the matrix is scaled and shifted (Proposition 4.1)", () => {
  const [plain, moved] = [(x) => x, (x) => 37 * x + 5].map(
    (map) => projectedRqi({ matrix: diagonalMatrix([-1, 0.98, 1].map(map)) }, [0.3, 0.5, 0.8]).history,
  );
  for (let step = 0; step < 5; step++) expect(moved[step].angle).toBeCloseTo(plain[step].angle, 7);
});

test("Example 1: next to a close pair, the basins stay those of the largest component", () => {
  const values = [-1, 0.98, 1];
  const starts = range(30).flatMap((i) => range(30 - i, (j) => [i + 0.3, j + 0.45, 30.25 - i - j]));
  const shareOf = (run) =>
    starts.filter((start) => {
      const target = values[start.indexOf(Math.max(...start))];
      return Math.abs(run({ matrix: diagonalMatrix(values) }, start).value - target) < 1e-12;
    }).length / starts.length;
  const [projected, classic] = [shareOf(projectedRqi), shareOf(classicRqi)];
  expect(projected).toBeGreaterThan(0.95);
  expect(1 - classic).toBeGreaterThan(3 * (1 - projected));
});

describe("Example 2: starts 25° from the target", () => {
  const random = seeded(2);
  const filled = (size, entry) => range(size, (i) => range(size, (j) => entry(Math.min(i, j), Math.max(i, j))));
  const noise = range(64 * 64, () => (random.uniform() < 0.2 ? random.normal() : 0));
  test.each([
    ["[1, 2, 1]", filled(64, (i, j) => [2, 1][j - i] ?? 0)],
    ["Wilkinson's", filled(21, (i, j) => [Math.abs(10 - i), 1][j - i] ?? 0)],
    ["Laplace's", filled(64, (i, j) => (i === j ? 4 : j - i === 8 || (j - i === 1 && j % 8 > 0) ? -1 : 0))],
    ["a random", filled(64, (i, j) => noise[64 * i + j])],
  ])("%s matrix", (_name, matrix) => {
    const size = matrix.length;
    const { values, vectors } = symmetricEigen(matrix, { vectors: true });
    const trials = range(50, () => {
      const k = random.whole(0, size - 1);
      const target = range(size, (i) => vectors.re[i * size + k]);
      return [values[k], tilted(target, 25, random)];
    });
    const hits = (run) =>
      trials.filter(([value, start]) => Math.abs(run({ matrix }, start).value - value) < 1e-11).length;
    expect(hits(projectedRqi)).toBe(50);
    expect(hits(classicRqi)).toBeLessThan(50);
  });
});
