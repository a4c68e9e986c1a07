// φ″ − a²·φ = −4π·r·ρ for φ = r·Φ: section 5.1 of Umar, Wu, Strayer and Bottcher (1991).
import { invalid, type ResolvedRadialPoisson, type SolverOutput } from "@eigenwave/core";
import { lu, multiply } from "@eigenwave/core-linalg";
import { applyRule, gaussLegendre, onPanels } from "@eigenwave/quadrature";
import { BandedCollocation } from "../bspline/banded";
import { applyRow, evenKnots } from "../bspline/splines";
import { isIndivisible, resolvingEdges, risingOnce } from "../grid/panels";
import { DOUBLINGS } from "../levels/solve";
import { axisOf } from "./axis";
import { type Field, finiteDensity, outputOf, readingsOf, refinedField } from "./field";

/** 4π·r·ρ, and panels that resolve it and the screening. */
interface Source {
  readonly problem: ResolvedRadialPoisson;
  readonly edges: readonly number[];
  at(r: number): number;
}

type Spline = (r: number, derivative: number) => number;

const MAX_UNKNOWNS = 60_000;
const GAUSS_NODES = 16;

export function solveRadial(
  problem: ResolvedRadialPoisson,
  order: number,
  knots: Float64Array | undefined,
): SolverOutput<"poisson"> {
  if (knots !== undefined && knots[0] !== 0) throw invalid("options", "a radial lattice must start at 0");
  const source = sourceOf(problem);
  const gradedOrder = knots === undefined ? order : Math.max(order, 11);
  const refined = refinedField(problem, { sizes: DOUBLINGS, orders: [gradedOrder - 1] }, (size) =>
    gradedField(source, gradedOrder, size),
  );
  if (knots === undefined) return outputOf(refined);
  const field = latticeField(source, knots, order);
  const values = readingsOf(field, problem).map(({ value }, j) => ({
    value,
    error: Math.abs(value - refined.values[j].value) + refined.values[j].error,
  }));
  return outputOf({ field, values });
}

function sourceOf(problem: ResolvedRadialPoisson): Source {
  const { density, extent, screening } = problem;
  const at = (r: number): number => (r > extent ? 0 : 4 * Math.PI * r * finiteDensity(density(r), r));
  const { breakpoints, landmarks } = density.features(0, extent);
  const joints = [0, ...breakpoints, extent];
  const marks = [...landmarks, ...evenKnots(0, extent, density.opaque ? 128 : 2), extent / 16, extent / 256];
  // Screening makes a thin layer beside each jump, and a steep decay beyond.
  for (const joint of joints.length < 20 ? joints : [0, extent]) {
    for (let distance = 4 / screening; distance < extent; distance *= 1.5)
      marks.push(joint - distance, joint + distance);
  }
  const isApart = (r: number): boolean =>
    r > 0 && r < extent && joints.every((joint) => Math.abs(r - joint) > 1e-9 * joint);
  const seeds = risingOnce([...joints, ...marks.filter(isApart)]).filter(
    (r, j, all) => j === 0 || !isIndivisible(all[j - 1], r),
  );
  return { problem, at, edges: resolvingEdges(at, seeds, 1e-12) };
}

function gradedField(source: Source, order: number, size: number): Field | undefined {
  const { edges, problem } = source;
  const { screening, extent } = problem;
  if ((edges.length - 1) * (size + order) > MAX_UNKNOWNS) return undefined;
  const breaks = edges
    .slice(1)
    .map((to, j) => evenKnots(edges[j], to, isIndivisible(to - (to - edges[j]) / size, to) ? 1 : size));
  // Beyond the charge only the monopole exp(−a·r) is left, so this condition is exact.
  const grid = new BandedCollocation(breaks, order, [Infinity, screening]);
  const coefficients = grid.solver(grid.sites.map(() => screening ** 2))(grid.sites.map(({ x }) => source.at(x)));
  coefficients[0] = 0;
  return fieldOf(source, (r, derivative) => applyRow(grid.rowAt(r, derivative), coefficients), extent);
}

/** Eq. (57), with the boundary values from eq. (47). */
function latticeField(source: Source, knots: Float64Array, order: number): Field {
  const { splines, nodes, rim, count, metric, curvature, inner } = axisOf(knots, order);
  const values = nodes.map((r, j) => (j < rim || j >= rim + count ? greenIntegral(source, r) : 0));
  const sources = multiply(curvature, values).map((image, j) => -source.at(nodes[rim + j]) - image);
  for (let j = 0; j < count; j++) inner.re[j * count + j] -= source.problem.screening ** 2;
  values.set(lu(inner).solve(sources), rim);
  const coefficients = multiply(metric, values);
  coefficients[0] = 0;
  return fieldOf(source, (r, derivative) => applyRow(splines.rowAt(r, derivative), coefficients), splines.to);
}

function greenIntegral({ at, edges, problem: { screening } }: Source, r: number): number {
  return applyRule(onPanels(gaussLegendre(GAUSS_NODES), risingOnce([...edges, r])), (s) => {
    const near = Math.min(r, s);
    const kernel = screening === 0 ? near : -Math.expm1(-2 * screening * near) / (2 * screening);
    return at(s) * kernel * Math.exp(-screening * Math.abs(r - s));
  });
}

function fieldOf({ at, edges, problem: { screening } }: Source, spline: Spline, end: number): Field {
  const continued = (r: number): number =>
    r <= end ? spline(r, 0) : spline(end, 0) * Math.exp(-screening * (r - end));
  const { nodes, weights } = onPanels(gaussLegendre(GAUSS_NODES), edges);
  const loads = nodes.map((r, j) => weights[j] * at(r));
  const energies = nodes.map((r, j) => (loads[j] * continued(r)) / 2);
  const rounding = 64 * Number.EPSILON;
  /** Nearly the potential of |ρ|, to which rounding is relative. */
  function magnitudeAt(r: number): number {
    let sum = 0;
    for (const [j, s] of nodes.entries()) {
      const kernel = Math.min(1, s / r, 1 / (screening * r));
      sum += Math.abs(loads[j]) * kernel * Math.exp(-screening * Math.abs(r - s));
    }
    return sum * (1 + Math.min(screening * r, 700));
  }
  return {
    at: ([r]) => ({
      value: r < 1e-100 * end ? spline(0, 1) : continued(r) / r,
      get noise() {
        return rounding * magnitudeAt(r);
      },
    }),
    energy: {
      value: energies.reduce((sum, term) => sum + term),
      noise: rounding * energies.reduce((sum, term) => sum + Math.abs(term), 0),
    },
    charge: loads.reduce((sum, load, j) => sum + load * nodes[j], 0),
  };
}
