// Where the steps lie: on the paper's grids, or fitted to the coefficients and to λ.
import { Complex } from "@eigenwave/math";
import { chebyshevCoefficients, chebyshevPoints } from "@eigenwave/quadrature";
import type { Equation, Side } from "./equation";

export type Shooting = "forward" | "two-sided";

/** The edges of the steps on each side, as rising distances from 0 and from π. What lies before them is left out. */
export interface Grid {
  readonly left: readonly number[];
  readonly right: readonly number[];
}

export interface FittedGrid extends Grid {
  /** The error in the phase, over λ, from the layer at π and from features too narrow to follow. */
  readonly neglected: number;
}

export const MOST_STEPS = 2 ** 18;
const MOST_PANELS = MOST_STEPS / 4;
const FIT_POINTS = 17;
/** What the leading solution may do on a panel: turn by this angle, and grow by this exponent. */
const LARGEST_TURN = 2;
const LARGEST_GROWTH = 6;

const evenly = (steps: number, length: number): number[] =>
  Array.from({ length: steps + 1 }, (_, n) => (n * length) / steps);

/** Section 3.1: equal steps all the way to π. */
export function uniformGrid(steps: number): Grid {
  return { left: evenly(steps, Math.PI), right: [] };
}

/** Section 4: equal steps h to π − 1, then π − x = exp(−nh), eq. (32), for as long as the order calls for. */
export function gradedGrid(steps: number, stages: number): Grid {
  const h = (Math.PI - 1) / steps;
  // Below exp(−50) a thinner layer changes nothing.
  const count = Math.max(1, Math.ceil(Math.min(50, -(stages + 1) * Math.log(h / 2)) / h));
  if (steps + count > MOST_STEPS) throw new Error(`the graded grid would have over ${MOST_STEPS} steps`);
  return {
    left: evenly(steps, Math.PI - 1),
    right: Array.from({ length: count + 1 }, (_, n) => Math.exp((n - count) * h)),
  };
}

/** Panels that serve every λ up to `lambda`, graded towards π with h = ln 2, and halved wherever more is needed. */
export function fittedGrid(
  { left, right }: Equation,
  shooting: Shooting,
  lambda: number,
  accuracy: number,
): FittedGrid {
  const points = chebyshevPoints(FIT_POINTS);
  // Across the layer the phase turns by at most λ·layer/drift; over all, by λ·dΘ/dλ > 1/2 or so.
  const halvings = Math.max(4, Math.ceil(-Math.log2((accuracy * right.drift(0)) / lambda)));
  const graded = Array.from({ length: halvings + 1 }, (_, n) => 2 ** (n - halvings));
  let neglected = (2 * graded[0]) / right.drift(0);
  let panels = 0;

  function fill(side: Side, start: readonly number[], direction: number): number[] {
    const edges = [start[0]];
    const cover = (from: number, to: number): void => {
      const { misfit, turn, growth } = inspect(side, points, from, to, lambda, direction);
      if (
        to - from > 8 * Number.EPSILON * to &&
        (misfit > accuracy || turn > LARGEST_TURN || growth > LARGEST_GROWTH)
      ) {
        if (++panels > MOST_PANELS) throw new Error(`near λ = ${lambda}, it needs over ${MOST_STEPS} steps`);
        cover(from, (from + to) / 2);
        cover((from + to) / 2, to);
        return;
      }
      edges.push(to);
      // On a wide panel the misfit is that of a smooth function, which the halving of the steps measures.
      if (to - from < 1e-3 * to) neglected += misfit / Math.max(1, lambda);
    };
    const marks = [...new Set([...start, ...side.marks.filter((mark) => mark > start[0])])].sort((a, b) => a - b);
    for (let n = 1; n < marks.length; n++) cover(marks[n - 1], marks[n]);
    return edges;
  }

  const edges = {
    left: fill(left, evenly(4, left.length), 1),
    right: fill(right, graded, shooting === "forward" ? 1 : -1),
  };
  return { ...edges, neglected };
}

/** The integral of what a polynomial misses of the coefficients, and the turn and growth of the leading solution. */
function inspect(
  side: Side,
  points: Float64Array,
  from: number,
  to: number,
  lambda: number,
  direction: number,
): { misfit: number; turn: number; growth: number } {
  const width = to - from;
  // Just inside the edges, which may lie on jumps.
  const inset = Math.min(width / 4, 1e-12 * width + 8 * Number.EPSILON);
  const places = points.map((t) => from + inset + ((width - 2 * inset) * (1 + t)) / 2);
  const diffusion = places.map(side.diffusion);
  const drift = places.map(side.drift);
  let [turn, growth] = [0, 0];
  for (let j = 0; j < places.length; j += 2) {
    // exp(m·x) solves the frozen equation if diffusion·m² + drift·m + iλ = 0.
    const along = direction * drift[j];
    const sum = new Complex(along * along, 4 * lambda * diffusion[j]).sqrt().add(Math.abs(along));
    const rate = along > 0 ? new Complex(0, 2 * lambda).div(sum) : sum.div(2 * diffusion[j]);
    turn = Math.max(turn, Math.abs(rate.im) * width);
    growth = Math.max(growth, Math.abs(rate.re) * width);
  }
  const inverseSlope = places.map((place, j) => place / diffusion[j]);
  return { misfit: width * (relativeTail(inverseSlope, 0) + relativeTail(drift, 1)), turn, growth };
}

function relativeTail(values: Float64Array, leastSize: number): number {
  const coefficients = chebyshevCoefficients(values).map(Math.abs);
  return Math.max(...coefficients.subarray(-3)) / Math.max(leastSize, ...coefficients);
}

/** Each step cut into `parts` equal ones. */
export function divided({ left, right }: Grid, parts: number): Grid {
  const divide = (edges: readonly number[]): number[] =>
    edges.flatMap((edge, n) =>
      n === 0
        ? edge
        : Array.from({ length: parts }, (_, k) => edge - ((edge - edges[n - 1]) * (parts - 1 - k)) / parts),
    );
  return { left: divide(left), right: divide(right) };
}
