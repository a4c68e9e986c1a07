// Sturm–Liouville problems with constant coefficients in each layer, solved by sines and exponentials.
const { abs, floor, sqrt, PI } = Math;

/** The zeros of the solution that vanishes at the left end. */
function nodeCount(layers, energy) {
  let [y, flux, nodes] = [0, 1, 0];
  for (const { width, p, q, w } of layers) {
    const k = sqrt(abs(energy * w - q) / p) || 1e-100;
    if (energy * w > q) {
      const start = Math.atan2(y, flux / (p * k));
      nodes += floor((start + k * width) / PI) - floor(start / PI);
      const [cos, sin] = [Math.cos(k * width), Math.sin(k * width)];
      [y, flux] = [y * cos + (flux * sin) / (p * k), flux * cos - p * k * y * sin];
    } else {
      const t = Math.tanh(k * width);
      const next = y + (flux * t) / (p * k);
      if (next * y < 0) nodes++;
      [y, flux] = [next, flux + p * k * t * y];
    }
  }
  return nodes;
}

/** Between walls, by bisection on the count of nodes. */
export function layeredLevel(layers, index) {
  let [low, high] = [-1e30, 1e30];
  for (let halving = 0; halving < 200; halving++) {
    const middle = (low + high) / 2;
    if (nodeCount(layers, middle) > index) high = middle;
    else low = middle;
  }
  return high;
}

export function layeredProblem(layers, isOpaque) {
  const edges = layers.map((_, j) => layers.slice(0, j + 1).reduce((sum, { width }) => sum + width, 0));
  const piecewise = (name) =>
    layers.every((layer) => layer[name] === 1)
      ? 1
      : isOpaque
        ? (x) => (layers.find((_, j) => x < edges[j]) ?? layers.at(-1))[name]
        : layers.reduceRight(
            (rest, layer, j) => `x < ${edges[j]} ? ${layer[name]} : (${rest})`,
            `${layers.at(-1)[name]}`,
          );
  return {
    kind: "sturm-liouville",
    p: piecewise("p"),
    q: piecewise("q"),
    w: piecewise("w"),
    domain: [0, edges.at(-1)],
  };
}
