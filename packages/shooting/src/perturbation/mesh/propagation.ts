// Carries a solution across a cell, with its nodes, its norm and the errors that it picks up.
import type { Cell, WarpEdge } from "./cell";
import { ETA, fillEta } from "./eta";
import { ROW } from "./series";

/** A solution on its way from an end. Everything but `nodes` shares one arbitrary scale. */
export class Ray {
  value = 0.5;
  /** p·y′ along the direction of travel. */
  flux = 0.5;
  /** The zeros passed. */
  nodes = 0;
  /** ∫ w·y² so far. */
  norm = 0.5;
  /** Over the total norm, these are the errors that the way so far gives an eigenvalue. */
  approximation = 0.5;
  rounding = 0.5;

  start(value: number, flux: number, norm: number, approximation: number): void {
    this.value = value;
    this.flux = flux;
    this.nodes = 0;
    this.norm = norm;
    this.approximation = approximation;
    this.rounding = Number.EPSILON * Math.abs(value * flux);
  }

  copy(other: Ray): void {
    this.start(other.value, other.flux, other.norm, other.approximation);
    this.nodes = other.nodes;
    this.rounding = other.rounding;
  }

  scale(factor: number): void {
    this.value *= factor;
    this.flux *= factor;
    this.norm *= factor * factor;
    this.approximation *= factor * factor;
    this.rounding *= factor * factor;
  }
}

/** Liouville's u, from y. */
export function waveValue(edge: WarpEdge | undefined, value: number): number {
  return edge === undefined ? value : edge.amplitude * value;
}

/** Liouville's du/dt along `direction`, from y and its flux. */
export function waveSlope(edge: WarpEdge | undefined, direction: number, value: number, flux: number): number {
  return edge === undefined ? flux : flux / edge.amplitude + direction * edge.rate * edge.amplitude * value;
}

/** The inverse of `waveSlope`, from u and its slope. */
export function fluxOf(edge: WarpEdge | undefined, direction: number, wave: number, slope: number): number {
  return edge === undefined ? slope : edge.amplitude * (slope - direction * edge.rate * wave);
}

// Where HALVES keeps u, u′, v and v′, from the centre to the edge ahead and to the edge behind, and ∂/∂Z of them.
export const AHEAD = 0;
export const BEHIND = 4;
export const BY_Z = 8;
export const HALVES = new Float64Array(16);

/** Fills HALVES, scaled by e^−k, and returns e^−2k. */
export function fillHalves(cell: Cell, z: number, direction: number): number {
  const { rows, seriesLimit } = cell.series;
  const count = rows.length / ROW;
  const decay = fillEta(z, count, seriesLimit);
  const etas = ETA;
  const halves = HALVES;
  for (let entry = 0; entry < 4; entry += 2) {
    let even = 0;
    let odd = 0;
    let evenSlope = 0;
    let oddSlope = 0;
    let evenByZ = 0;
    let oddByZ = 0;
    let evenSlopeByZ = 0;
    let oddSlopeByZ = 0;
    let above = etas[count];
    for (let row = count - 1, at = row * ROW + 2 * entry; row >= 0; row--, at -= ROW) {
      const eta = etas[row];
      const a = rows[at];
      const b = rows[at + 1];
      const c = rows[at + 2];
      const d = rows[at + 3];
      even += a * eta;
      odd += b * eta;
      evenSlope += c * eta;
      oddSlope += d * eta;
      evenByZ += a * above;
      oddByZ += b * above;
      evenSlopeByZ += c * above;
      oddSlopeByZ += d * above;
      above = eta;
    }
    if (entry === 0) {
      evenSlope += z * etas[1];
      evenSlopeByZ += etas[0] + etas[1];
    }
    halves[AHEAD + entry] = even + direction * odd;
    halves[BEHIND + entry] = even - direction * odd;
    halves[AHEAD + entry + 1] = evenSlope + direction * oddSlope;
    halves[BEHIND + entry + 1] = evenSlope - direction * oddSlope;
    halves[BY_Z + AHEAD + entry] = 0.5 * (evenByZ + direction * oddByZ);
    halves[BY_Z + BEHIND + entry] = 0.5 * (evenByZ - direction * oddByZ);
    halves[BY_Z + AHEAD + entry + 1] = 0.5 * (evenSlopeByZ + direction * oddSlopeByZ);
    halves[BY_Z + BEHIND + entry + 1] = 0.5 * (evenSlopeByZ - direction * oddSlopeByZ);
  }
  return decay;
}

/** ∫ y·ỹ dδ over a half, as the Wronskian of y at its outer edge and ∂ỹ/∂Z; ỹ is a·u + b·v. Slopes point outwards. */
export function halfOverlap(half: number, value: number, slope: number, a: number, b: number): number {
  const at = BY_Z + half;
  return value * (a * HALVES[at + 1] + b * HALVES[at + 3]) - slope * (a * HALVES[at] + b * HALVES[at + 2]);
}

/** In a forbidden cell the ray also shrinks by e^−2k, which keeps it in range. */
export function cross(cell: Cell, energy: number, direction: number, ray: Ray): void {
  const { half, mean, spread, warp } = cell;
  const entry = cell.entry(direction);
  const boundaryTerm = Math.abs(ray.value * ray.flux);
  const y = waveValue(entry, ray.value);
  const slope = half * waveSlope(entry, direction, ray.value, ray.flux);
  const z = (mean - energy) * half * half;
  const decay = fillHalves(cell, z, direction);

  const a = HALVES[BEHIND + 3] * y + HALVES[BEHIND + 2] * slope;
  const b = HALVES[BEHIND + 1] * y + HALVES[BEHIND] * slope;
  let exit = HALVES[AHEAD] * a + HALVES[AHEAD + 2] * b;
  let exitSlope = HALVES[AHEAD + 1] * a + HALVES[AHEAD + 3] * b;
  const strength = spread * half * half;
  if (z > strength) {
    if (exit === 0 && exitSlope === 0) {
      // The growing solution cancelled exactly; rounding might as well have left a trace of it.
      exit = Number.EPSILON * y;
      exitSlope = exit * Math.sqrt(z);
    }
    // Past its only node here a solution grows, whatever rounding says.
    if (isNegative(y, slope) !== isNegative(exit, exitSlope)) {
      ray.nodes++;
      if (exit * exitSlope < 0) exitSlope = -exitSlope;
    }
  } else if (strength - z < Math.PI ** 2) {
    const isCentreNegative = isNegative(a, b);
    if (isNegative(y, slope) !== isCentreNegative) ray.nodes++;
    if (isNegative(exit, exitSlope) !== isCentreNegative) ray.nodes++;
  } else {
    const turn = Math.sqrt(-z);
    const centre = quadrant(a, b);
    ray.nodes += nodesInHalf(quadrant(y, slope), centre, turn) + nodesInHalf(centre, quadrant(exit, exitSlope), turn);
  }

  const overlap = decay * halfOverlap(BEHIND, y, -slope, a, -b) + halfOverlap(AHEAD, exit, exitSlope, a, b);
  // In a wall the Wronskian cancels to nothing.
  const norm = half * (z > 1e16 ? (exit * exit) / (2 * Math.sqrt(z)) : Math.abs(overlap));
  const carry = decay * decay;
  const excess = Math.abs(mean - energy) + spread;
  const edge = cell.entry(-direction);
  ray.value = edge === undefined ? exit : exit / edge.amplitude;
  ray.flux = fluxOf(edge, direction, exit, exitSlope / half);
  let approximation = cell.residual * norm;
  let rounding = Number.EPSILON * ((Math.abs(mean) + 3 * excess) * norm + (4 * Math.abs(exit * exitSlope)) / half);
  if (warp !== undefined) {
    // Errors in p and w weigh with ∫ p·y′² and ∫ (λ·w − q)·y², which differ by the boundary terms.
    const pressure = Math.abs(warp.potential - energy) + warp.spread;
    approximation += warp.residual * (2 * pressure * norm + boundaryTerm * carry + Math.abs(ray.value * ray.flux));
    rounding += 2 * Number.EPSILON * Math.abs((edge as WarpEdge).rate) * exit * exit;
  }
  if (cell.slipFrom + cell.slipTo > 0) {
    const before = direction > 0 ? cell.slipFrom : cell.slipTo;
    const after = direction > 0 ? cell.slipTo : cell.slipFrom;
    rounding += before * carry * ((slope / half) ** 2 + excess * y * y);
    rounding += after * ((exitSlope / half) ** 2 + excess * exit * exit);
  }
  ray.norm = ray.norm * carry + norm;
  ray.approximation = ray.approximation * carry + approximation;
  ray.rounding = ray.rounding * carry + rounding;
}

/** Crosses a cell, and keeps the ray in range. */
export function advance(cell: Cell, energy: number, direction: number, ray: Ray): void {
  cross(cell, energy, direction, ray);
  if (ray.norm > 1e60 || ray.norm < 1e-60) ray.scale(1 / Math.sqrt(ray.norm));
}

function isNegative(value: number, slope: number): boolean {
  return value < 0 || (value === 0 && slope < 0);
}

/** Of Prüfer's angle. */
function quadrant(value: number, slope: number): number {
  if (isNegative(value, slope)) return slope < 0 ? 2 : 3;
  return slope > 0 ? 0 : 1;
}

/** The angle advances by `turn` to within MAX_STRENGTH/turn < π/2, so its quadrants fix the number of whole turns. */
function nodesInHalf(before: number, after: number, turn: number): number {
  const turns = Math.floor(turn * (0.5 / Math.PI) - (after - before) / 4 + 0.5);
  return 2 * turns + (after >> 1) - (before >> 1);
}
