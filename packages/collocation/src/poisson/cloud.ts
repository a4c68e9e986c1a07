// A first look at a density in space: where its charge lies, and how concentrated it is.
import type { ResolvedCartesianPoisson } from "@eigenwave/core";
import { finiteDensity } from "./field";
import { DEGREE } from "./multipoles";

export interface Cloud {
  /** ρ, and zero outside the problem's cube. */
  density(x: number, y: number, z: number): number;
  /** ∫|ρ|, and the largest |ρ| met. */
  readonly total: number;
  readonly peak: number;
  readonly centre: readonly number[];
  /** The root mean square distance of the charge from the centre. */
  readonly spread: number;
  /** The radius beyond which the multipoles give the potential to this fraction of total/radius. */
  radiusFor(accuracy: number): number;
  /** The most that the charge outside a ball adds to the potential at a point. */
  potentialOfRest(centre: readonly number[], radius: number): (point: readonly number[]) => number;
}

const SAMPLES = 64;
const SHELLS = 64;

export function cloudOf({ density, extent, screening }: ResolvedCartesianPoisson): Cloud {
  const step = (2 * extent) / SAMPLES;
  const places = Float64Array.from({ length: SAMPLES }, (_, j) => (j + 0.5) * step - extent);
  const charges = new Float64Array(SAMPLES ** 3);
  const within = (x: number, y: number, z: number): number => {
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > extent) return 0;
    const value = density(x, y, z);
    return Number.isFinite(value) ? value : finiteDensity(value, x, y, z);
  };
  let [k, peak] = [0, 0];
  for (const x of places) {
    for (const y of places) {
      for (const z of places) {
        const size = Math.abs(within(x, y, z));
        peak = Math.max(peak, size);
        charges[k++] = size * step ** 3;
      }
    }
  }
  /** Σ charge·term, with the place taken from `origin`. */
  function sum(origin: readonly number[], term: (x: number, y: number, z: number, charge: number) => number): number {
    const [xs, ys, zs] = origin.map((middle) => places.map((place) => place - middle));
    let [total, at] = [0, 0];
    for (let i = 0; i < SAMPLES; i++) {
      for (let j = 0; j < SAMPLES; j++) {
        for (let n = 0; n < SAMPLES; n++, at++)
          if (charges[at] > 0) total += charges[at] * term(xs[i], ys[j], zs[n], charges[at]);
      }
    }
    return total;
  }
  const total = charges.reduce((all, charge) => all + charge);
  const centre = [0, 1, 2].map(
    (axis) => sum([0, 0, 0], (x, y, z) => (axis === 0 ? x : axis === 1 ? y : z)) / total || 0,
  );
  const spread = Math.sqrt(sum(centre, (x, y, z) => x * x + y * y + z * z) / total + (step * step) / 4);
  // A sample stands for its whole cell.
  const reach = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z) + step / 2;
  return {
    density: within,
    total,
    peak,
    centre,
    spread,
    radiusFor: (accuracy) =>
      extent * (sum(centre, (x, y, z) => (reach(x, y, z) / extent) ** DEGREE) / (total * accuracy)) ** (1 / DEGREE),
    potentialOfRest(middle, radius) {
      const shells = new Float64Array(SHELLS);
      const thickness = Math.max(Math.sqrt(3) * extent + Math.hypot(...middle) + step - radius, step) / SHELLS;
      sum(middle, (x, y, z, charge) => {
        const beyond = reach(x, y, z) - radius;
        if (beyond > 0) shells[Math.floor(beyond / thickness)] += charge;
        return 0;
      });
      return (point) => {
        const r = Math.hypot(...point.map((value, axis) => value - middle[axis]));
        return shells.reduce((all, charge, j) => {
          const gap = Math.max(Math.abs(r - radius - (j + 0.5) * thickness) - thickness, 0);
          return all + (2 * charge * Math.exp(-screening * gap)) / Math.max(gap, radius / 4);
        }, 0);
      };
    },
  };
}
