// The three-point difference equation for -kinetic·u″ + V·u = E·u between two walls.

/** @typedef {{ start: number, step: number, hopping: number, lowest: number, highest: number, values: Float64Array }} Mesh */

/**
 * The potential at the inner points of `intervals` equal steps.
 * @param {import("@eigenwave/registry").ResolvedProblem<"bound-states">} problem
 * @param {number} intervals
 * @returns {Mesh}
 */
export function createMesh({ potential, kinetic, domain: [start, end] }, intervals) {
  const step = (end - start) / intervals;
  const values = Float64Array.from({ length: intervals - 1 }, (_, i) => potential(start + (i + 1) * step));
  const hopping = kinetic / step ** 2;
  // Every level of the mesh lies between these two.
  const lowest = values.reduce((a, b) => Math.min(a, b));
  const highest = values.reduce((a, b) => Math.max(a, b)) + 4 * hopping;
  return { start, step, hopping, lowest, highest, values };
}

/**
 * The number of levels below `energy`, which is the number of nodes of the solution from the left wall.
 * @param {Mesh} mesh
 * @param {number} energy
 */
export function countLevels({ values, hopping }, energy) {
  let nodes = 0;
  // Carrying (u[i] - u[i-1])/u[i] keeps the digits that the usual 2 + h²(V - E) loses on fine meshes.
  let slope = 1;
  for (let i = 0; i < values.length; i++) {
    const growth = slope + (values[i] - energy) / hopping;
    const ratio = 1 + growth || Number.EPSILON;
    if (ratio < 0) nodes++;
    slope = growth / ratio;
  }
  return nodes;
}

/**
 * Level `index` by bisection on the node count, which cannot skip a level.
 * @param {Mesh} mesh
 * @param {number} index
 */
export function findLevel(mesh, index) {
  const roundingAt = (/** @type {number} */ energy) =>
    Number.EPSILON * Math.sqrt(mesh.values.length) * (Math.abs(energy) + Math.abs(mesh.lowest));
  let { lowest: low, highest: high } = mesh;
  // Enough halvings to cross the whole range of doubles; about sixty are usual.
  for (let halving = 0; halving < 2100 && high - low > roundingAt(high); halving++) {
    const middle = (low + high) / 2;
    if (countLevels(mesh, middle) > index) high = middle;
    else low = middle;
  }
  return { value: (low + high) / 2, rounding: 2 * roundingAt(high) };
}

/**
 * False if the potential at `x` is not what the points around it suggest: the mesh steps over something.
 * @param {Mesh} mesh
 * @param {(x: number) => number} potential
 * @param {number} x
 */
export function resolves({ start, step, values }, potential, x) {
  const place = (x - start) / step - 1;
  const i = Math.min(Math.max(Math.floor(place), 1), values.length - 3);
  const [a, b, c, d] = values.subarray(i - 1, i + 3);
  const bend = Math.abs(a - 2 * b + c) + Math.abs(b - 2 * c + d);
  return Math.abs(potential(x) - b - (place - i) * (c - b)) <= 4 * bend + 1e-14 * (Math.abs(b) + Math.abs(c));
}
