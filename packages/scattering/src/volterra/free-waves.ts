import { sphericalBessels } from "@eigenwave/math";

/** A wave is idle where the centrifugal barrier makes its irregular solution this large: it is 1e-24 of the others. */
const IDLE = 1e12;

/** The number of partial waves that come as close as x. */
export function waveCount(x: number): number {
  let [count, before, here] = [0, -Math.sin(x), Math.cos(x)];
  // Bounded: beyond l = x the recurrence grows faster than any power.
  for (; Math.abs(here) < IDLE; count++) [before, here] = [here, ((2 * count + 1) * here) / x - before];
  return count;
}

/** Fills the Riccati–Bessel functions of each l below `count`, which tend to sin(x − lπ/2) and cos(x − lπ/2). */
export function freeWaves(x: number, count: number, sines: Float64Array, cosines: Float64Array): void {
  sphericalBessels(count - 1, x, sines);
  let before = -Math.sin(x);
  let here = Math.cos(x);
  for (let l = 0; l < count; l++) {
    sines[l] *= x;
    cosines[l] = here;
    const next = ((2 * l + 1) * here) / x - before;
    before = here;
    here = next;
  }
}
