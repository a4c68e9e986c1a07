import { requireFinite, requirePositive } from "../checks";

/** ∫ f ≈ Σ weights[i]·f(nodes[i]). Nodes rise. A rule that names no interval is for [−1, 1]. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

export function emptyRule(size: number): Rule {
  return { nodes: new Float64Array(size), weights: new Float64Array(size) };
}

export function applyRule({ nodes, weights }: Rule, f: (x: number) => number): number {
  let sum = 0;
  for (let i = 0; i < nodes.length; i++) sum += weights[i] * f(nodes[i]);
  return sum;
}

/** The rule moved to [from, to]. */
export function onInterval({ nodes, weights }: Rule, from: number, to: number): Rule {
  requireFinite("from", from);
  requirePositive("to − from", to - from);
  const half = (to - from) / 2;
  return {
    // Measured from the nearer end, so that a node on an end stays on it.
    nodes: nodes.map((t) => (t < 0 ? from + half * (1 + t) : to - half * (1 - t))),
    weights: weights.map((weight) => half * weight),
  };
}

/** One copy of the rule between each two neighbours of the rising `edges`. */
export function onPanels(rule: Rule, edges: ArrayLike<number>): Rule {
  if (edges.length < 2) throw new RangeError(`panels need at least two edges, not ${edges.length}`);
  const size = rule.nodes.length;
  const joined = emptyRule(size * (edges.length - 1));
  for (let panel = 0; panel + 1 < edges.length; panel++) {
    const { nodes, weights } = onInterval(rule, edges[panel], edges[panel + 1]);
    joined.nodes.set(nodes, panel * size);
    joined.weights.set(weights, panel * size);
  }
  return joined;
}
