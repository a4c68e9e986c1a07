// Eq. (68) on one lattice. Lengths are in units of the cube's half side, so that nothing depends on the problem's scale.
import { zeros } from "@eigenwave/core-linalg";
import { applyRow } from "../bspline/splines";
import { type Axis, axisOf } from "./axis";
import type { Cloud } from "./cloud";
import type { Field } from "./field";
import { Multipoles, type RingPoint } from "./multipoles";
import { alongAxes, forEachPoint, solveSeparable } from "./separable";

export interface Cube {
  readonly centre: readonly number[];
  readonly halfSide: number;
  /** From −1 to 1, and symmetric. */
  readonly knots: Float64Array;
  readonly order: number;
}

/** Beyond this, exp(screening) overflows; the boundary values are then zero to rounding anyway. */
const MAX_SCREENING = 600;

export function cubeField(cloud: Cloud, screening: number, { centre, halfSide, knots, order }: Cube): Field {
  const axis = axisOf(knots, order);
  const { nodes, rim, count, weights } = axis;
  const size = nodes.length;
  const decay = screening * halfSide;
  const innerId = (i: number, j: number, k: number): number => ((i + rim) * size + j + rim) * size + k + rim;

  // On all nodes, with none on the boundary.
  const charges = new Float64Array(size ** 3);
  const densities = new Float64Array(size ** 3);
  const source = zeros(count, count * count);
  const [xs, ys, zs] = centre.map((middle) => nodes.slice(rim).map((node) => middle + halfSide * node));
  let peak = 0;
  forEachPoint(count, (i, j, k, at) => {
    const density = cloud.density(xs[i], ys[j], zs[k]);
    peak = Math.max(peak, Math.abs(density));
    densities[innerId(i, j, k)] = density;
    source.re[at] = -4 * Math.PI * halfSide * halfSide * density;
    charges[innerId(i, j, k)] = halfSide * halfSide * density * weights[i + rim] * weights[j + rim] * weights[k + rim];
  });

  const multipoles = new Multipoles(Math.min(decay, MAX_SCREENING));
  const potential = boundaryValues(axis, charges, multipoles);
  subtractImages(axis, potential, source.re);
  const solution = solveSeparable(axis.inner, decay, source);
  let [energy, charge, largest] = [0, 0, 0];
  forEachPoint(count, (i, j, k, at) => {
    const id = innerId(i, j, k);
    potential[id] = solution[at];
    energy += (halfSide * charges[id] * solution[at]) / 2;
    charge += halfSide * charges[id];
    largest = Math.max(largest, Math.abs(solution[at]));
  });
  const coefficients = alongAxes(axis.metric, { rows: size, columns: size * size, re: potential }).re;

  const rest = cloud.potentialOfRest(centre, halfSide * nodes[size - rim]);
  // A lattice that misses the highest peak knows nothing of it.
  const unseen = peak < 0.2 * cloud.peak ? Infinity : 0;
  const missed = missedPotential(cloud, { centre, halfSide, knots, order }, axis, densities);
  const tail = 4 * multipoles.tailAt(nodes[size - rim]);
  const noise = 64 * size * Number.EPSILON * largest;
  return {
    at(point) {
      const [x, y, z] = point.map((value, n) => (value - centre[n]) / halfSide);
      const r = Math.hypot(x, y, z);
      if (r <= 1)
        return {
          value: splineAt(axis, coefficients, x, y, z),
          noise,
          bias: unseen + missed(point) + rest(point) + tail * Math.exp(-decay * (1 - r)),
        };
      let value = 0;
      multipoles.evaluateRings([{ x, y, id: 0 }], z, (_, outside) => {
        value = outside;
      });
      const bias = unseen + missed(point) + rest(point) + 4 * multipoles.tailAt(r);
      return { value, noise: (noise * Math.exp(-decay * (r - 1))) / r, bias };
    },
    energy: { value: energy, noise: noise * cloud.total, bias: unseen + cloud.total * (rest(centre) + tail) },
    charge,
  };
}

/** About the potential of what the lattice misses of the cloud's spikes, if each were to fill a cell. */
function missedPotential(
  { spikes, density }: Cloud,
  { centre, halfSide, knots }: Cube,
  axis: Axis,
  densities: Float64Array,
): (point: readonly number[]) => number {
  const size = axis.nodes.length;
  const coefficients = alongAxes(axis.metric, { rows: size, columns: size * size, re: densities }).re;
  const charges = spikes.flatMap((spike) => {
    const [x, y, z] = spike.map((value, n) => (value - centre[n]) / halfSide);
    if (Math.hypot(x, y, z) >= 1) return [];
    const ends = [x, y, z].map((value) => knots.findIndex((knot) => knot > value));
    const cell = halfSide * Math.min(...ends.map((end) => knots[end] - knots[end - 1]));
    const misfit = density(spike[0], spike[1], spike[2]) - splineAt(axis, coefficients, x, y, z);
    return [{ spike, cell, charge: Math.abs(misfit) * cell ** 3 }];
  });
  return (point) =>
    charges.reduce(
      (most, { spike, cell, charge }) =>
        Math.max(most, charge / Math.hypot(cell / 3, ...point.map((value, n) => value - spike[n]))),
      0,
    );
}

/** The potential on all nodes: from the multipoles of the charges on the boundary, and zero inside. */
function boundaryValues({ nodes, rim }: Axis, charges: Float64Array, multipoles: Multipoles): Float64Array {
  const size = nodes.length;
  const rings: { ring: RingPoint[]; isRim: boolean }[] = [];
  for (let i = 0; 2 * i < size; i++) {
    for (let j = i; 2 * j < size; j++) {
      const images = [i, size - 1 - i].flatMap((a) => [j, size - 1 - j].flatMap((b) => [a * size + b, b * size + a]));
      const ring = [...new Set(images)].map(
        (id): RingPoint => ({ x: nodes[Math.floor(id / size)], y: nodes[id % size], id: id * size }),
      );
      rings.push({ ring, isRim: i < rim });
    }
  }
  const potential = new Float64Array(size ** 3);
  for (const { ring } of rings) {
    for (let k = rim, mirror = size - 1 - k; k <= mirror; k++, mirror--) {
      if (ring[0].x ** 2 + ring[0].y ** 2 + nodes[k] ** 2 >= nodes[size - rim] ** 2) continue;
      multipoles.addRings(ring, nodes[k], (id, side) =>
        side === 0 ? charges[id + k] : k === mirror ? 0 : charges[id + mirror],
      );
    }
  }
  for (const { ring, isRim } of rings) {
    for (let k = 0; k < (isRim ? size / 2 : rim); k++) {
      multipoles.evaluateRings(ring, nodes[k], (id, here, mirrored) => {
        potential[id + k] = here;
        potential[id + size - 1 - k] = mirrored;
      });
    }
  }
  return potential;
}

/** The three sums on the right of eq. (68). */
function subtractImages(
  { nodes, rim, count, curvature: { re } }: Axis,
  potential: Float64Array,
  source: Float64Array,
): void {
  const size = nodes.length;
  forEachPoint(count, (i, j, k, at) => {
    const x = (i + rim) * size * size;
    const y = (j + rim) * size;
    const z = k + rim;
    let sum = 0;
    for (let n = 0; n < 2 * rim; n++) {
      const b = n < rim ? n : n + count;
      sum += re[i * size + b] * potential[b * size * size + y + z];
      sum += re[j * size + b] * potential[x + b * size + z] + re[k * size + b] * potential[x + y + b];
    }
    source[at] -= sum;
  });
}

/** Eq. (63). */
function splineAt({ splines }: Axis, coefficients: Float64Array, x: number, y: number, z: number): number {
  const [first, second, third] = [x, y, z].map((value) => splines.rowAt(value));
  let sum = 0;
  for (const [i, a] of first.values.entries()) {
    for (const [j, b] of second.values.entries()) {
      const start = ((first.start + i) * splines.count + second.start + j) * splines.count + third.start;
      sum += a * b * applyRow({ start, values: third.values }, coefficients);
    }
  }
  return sum;
}
