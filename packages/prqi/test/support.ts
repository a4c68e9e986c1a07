import { SparseBuilder } from "@eigenwave/core";
import { createRegistry } from "@eigenwave/registry";
import { seeded as stream } from "../../../tooling/testing/seeded";
import prqi from "../src";

export const registry = createRegistry([prqi]);

export const gapStates = (potential, between, more = {}) =>
  registry.solve({ kind: "gap-states", potential, domain: [0, "inf"], between, ...more });

export const fromStart = (matrix, start, more = {}) => registry.solve({ kind: "matrix-eigen", matrix, start, ...more });

export const range = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));

export function seeded(seed) {
  const unit = stream(Math.imul(seed + 1, 0x9e3779b9));
  const uniform = (low = 0, high = 1) => low + (high - low) * unit();
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(uniform(0, 2 * Math.PI));
  return { uniform, normal, whole: (low, high) => Math.floor(uniform(low, high + 1)) };
}

export function tridiagonal(size, diagonal, beside) {
  const builder = new SparseBuilder(size);
  for (let i = 0; i < size; i++) {
    builder.add(i, i, diagonal(i));
    if (i > 0) builder.add(i, i - 1, beside(i)).add(i - 1, i, beside(i));
  }
  return builder.build();
}

export const diagonalMatrix = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

/** Eigenvector k, from 0, of any symmetric tridiagonal Toeplitz matrix with a negative off-diagonal. */
export const sineMode = (size, k) =>
  range(size, (i) => Math.sqrt(2 / (size + 1)) * Math.sin(((k + 1) * (i + 1) * Math.PI) / (size + 1)));

export const dot = (x, y) => x.reduce((sum, part, i) => sum + part * y[i], 0);

/** A unit vector at this angle from a unit vector, in a random direction. */
export function tilted(vector, degrees, random) {
  const noise = vector.map(random.normal);
  const along = dot(noise, vector);
  const across = noise.map((part, i) => part - along * vector[i]);
  const [angle, length] = [(degrees * Math.PI) / 180, Math.sqrt(dot(across, across))];
  return vector.map((part, i) => Math.cos(angle) * part + (Math.sin(angle) * across[i]) / length);
}
