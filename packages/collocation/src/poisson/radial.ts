// φ″ − a²·φ = −4π·r·ρ for φ = r·Φ: section 5.1 of Umar, Wu, Strayer and Bottcher (1991).
import { invalid, type ResolvedRadialPoisson, type SolverOutput } from "@eigenwave/core";
import { lu, multiply } from "@eigenwave/core-linalg";
import { applyRule, gaussLegendre, onPanels } from "@eigenwave/quadrature";
import { BandedCollocation } from "../bspline/banded";
import { applyRow, evenKnots } from "../bspline/splines";
import { risingOnce } from "../grid/panels";
import { DOUBLINGS } from "../levels/solve";
import { axisOf } from "./axis";
import { type Field, outputOf, readingsOf, refinedField } from "./field";
import { type Source, sourceOf, THINNEST } from "./source";

type Spline = (r: number, derivative: number) => number;

const MAX_UNKNOWNS = 60_000;
const PASSES = 5;
/** A singular source may hold so many times what its panel shows. */
const UNRESOLVED = 10;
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

function gradedField(source: Source, order: number, size: number): Field | undefined {
  const { edges, problem } = source;
  const { screening, extent } = problem;
  if ((edges.length - 1) * (size + order) > MAX_UNKNOWNS) return undefined;
  const breaks = edges.slice(1).map((to, j) => evenKnots(edges[j], to, to - edges[j] < 100 * THINNEST * to ? 1 : size));
  // Beyond the charge only the monopole exp(−a·r) is left, so this condition is exact.
  const grid = new BandedCollocation(breaks, order, [Infinity, screening]);
  const solve = grid.solver(
    grid.sites.map(() => screening ** 2),
    true,
  );
  const sources = grid.sites.map(({ x }) => source.at(x));
  // A thin panel far from the origin loses digits, which each pass wins back in part.
  const [spline, rougher] = [PASSES, PASSES - 1].map((passes): Spline => {
    const coefficients = solve(sources, passes).fill(0, 0, 1);
    return (r, derivative) => applyRow(grid.rowAt(r, derivative), coefficients);
  });
  return fieldOf(source, spline, extent, rougher);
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

function fieldOf(
  { at, edges, unresolved, problem: { screening } }: Source,
  spline: Spline,
  end: number,
  rougher = spline,
): Field {
  const continued = (r: number, inside = spline): number =>
    r <= end ? inside(r, 0) : inside(end, 0) * Math.exp(-screening * (r - end));
  const potential = (r: number, inside = spline): number =>
    r < 1e-100 * end ? inside(0, 1) : continued(r, inside) / r;
  /** Nearly the potential at r of a unit of the source at s. */
  const influence = (r: number, s: number): number =>
    Math.min(1, s / r, 1 / (screening * r)) * Math.exp(-screening * Math.abs(r - s));
  const { nodes, weights } = onPanels(gaussLegendre(GAUSS_NODES), edges);
  const loads = nodes.map((r, j) => weights[j] * at(r));
  const energies = nodes.map((r, j) => (loads[j] * continued(r)) / 2);
  const rounding = 64 * Number.EPSILON;
  /** Nearly the potential of |ρ|, to which rounding is relative. */
  function magnitudeAt(r: number): number {
    let sum = 0;
    for (const [j, s] of nodes.entries()) sum += Math.abs(loads[j]) * influence(r, s);
    return sum * (1 + Math.min(screening * r, 700));
  }
  return {
    at: ([r]) => ({
      value: potential(r),
      get noise() {
        return rounding * magnitudeAt(r) + 4 * Math.abs(potential(r) - potential(r, rougher));
      },
      bias: unresolved.reduce((sum, { to, size }) => sum + UNRESOLVED * size * influence(r, to), 0),
    }),
    energy: {
      value: energies.reduce((sum, term) => sum + term),
      noise: rounding * energies.reduce((sum, term) => sum + Math.abs(term), 0),
    },
    charge: loads.reduce((sum, load, j) => sum + load * nodes[j], 0),
  };
}
