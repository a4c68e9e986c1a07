// The half-shell K-matrix M(q) as a cubic spline, by Galerkin's method or by collocation: eq. (3.6).
import type { Vector } from "@eigenwave/core";
import { lu, zeros } from "@eigenwave/core-linalg";
import { Complex } from "@eigenwave/math";
import { LegendreGrid } from "@eigenwave/quadrature";
import type { Request } from "../elastic/method";
import type { BandTable } from "./banded-moments";
import { CubicBasis, momentumOf, positionOf } from "./basis";
import { Moments } from "./moments";

export type Projection = "galerkin" | "collocation";

export interface SplineSolution {
  readonly basis: CubicBasis;
  readonly coefficients: Vector;
  /** M(k), read off the spline as in the paper. */
  readonly onShell: Complex;
  /** M(k) from the right-hand side of the equation, with the spline under the integral. */
  readonly iterated: Complex;
  /** Σ |weight·M|, for the estimate of rounding. */
  readonly weighted: number;
}

/** A point at which the residual is taken, with its weight in each of the equations from `first` on. */
interface Test {
  readonly x: number;
  readonly first: number;
  readonly weights: ArrayLike<number>;
}

export function solveOnNodes(
  request: Request,
  nodes: Float64Array,
  eta: number,
  projection: Projection,
  band?: BandTable,
): SplineSolution {
  const { wave, k } = request;
  const basis = new CubicBasis(nodes);
  const { size } = basis;
  const moments = new Moments(wave, k, basis, eta);
  const rows = band?.rowsOf(moments) ?? moments;
  const system = zeros(size, size, wave.im !== undefined);
  const sources = zeros(size, 1, wave.im !== undefined);
  const row = new Float64Array(size);
  const splines = new Float64Array(4);
  for (const { x, first, weights } of projection === "galerkin" ? galerkinTests(basis) : collocationTests(nodes)) {
    request.checkpoint();
    const interval = basis.intervalOf(x);
    const p = momentumOf(x, eta);
    basis.write(interval, x, splines);
    for (let test = 0; test < weights.length; test++) {
      for (let i = 0; i < 4; i++) system.re[(first + test) * size + interval + i] += weights[test] * splines[i];
    }
    // At infinite momentum v vanishes.
    if (p >= (wave.band?.end ?? Infinity)) continue;
    for (const part of ["re", "im"] as const) {
      const [v, entries, column] = [wave[part], system[part], sources[part]];
      if (!v || !entries || !column) continue;
      // A kernel formula may be 0/0 at p = 0, where the limit is meant.
      const at = p === 0 && !wave.isSymmetric ? 1e-6 * Math.min(k, wave.low) : p;
      rows.write(part, at, row);
      const born = v(at, k);
      for (let test = 0; test < weights.length; test++) {
        const weight = weights[test];
        column[first + test] += weight * born;
        for (let i = 0, place = (first + test) * size; i < size; i++, place++) entries[place] -= weight * row[i];
      }
    }
  }
  const coefficients = lu(system, { perturb: true }).solve(sources);
  const { re, im } = coefficients;
  const at = positionOf(k, eta);

  const [real, imaginary] = (["re", "im"] as const).map((part) => {
    const v = wave[part];
    if (v === undefined) return new Complex(0);
    rows.write(part, k, row);
    const dot = (splines: Float64Array | undefined): number =>
      splines?.reduce((sum, value, i) => sum + value * row[i], 0) ?? 0;
    return new Complex(v(k, k) + dot(re), dot(im));
  });
  return {
    basis,
    coefficients,
    onShell: new Complex(basis.valueOf(re, at), im ? basis.valueOf(im, at) : 0),
    iterated: real.add(imaginary.mul(new Complex(0, 1))),
    weighted: moments.weightedSize(re) + (im ? moments.weightedSize(im) : 0),
  };
}

/** The inner product of eq. (3.5), by a Gauss rule on each interval. */
function galerkinTests(basis: CubicBasis): Test[] {
  const { nodes } = basis;
  const grid = LegendreGrid.of(Math.max(3, Math.ceil(200 / nodes.length)));
  return Array.from(nodes.subarray(1)).flatMap((to, first) =>
    Array.from(grid.nodes, (t, i) => {
      const width = to - nodes[first];
      const x = nodes[first] + width * t;
      const splines = new Float64Array(4);
      basis.write(first, x, splines);
      return { x, first, weights: splines.map((value) => value * width * grid.weights[i]) };
    }),
  );
}

/** Eq. (4.7): the nodes, and the middles of the two end intervals. */
function collocationTests(nodes: Float64Array): Test[] {
  const last = nodes.length - 1;
  const points = [-1, (nodes[1] - 1) / 2, ...nodes.subarray(1, last), (nodes[last - 1] + 1) / 2, 1];
  return points.map((x, first) => ({ x, first, weights: [1] }));
}
