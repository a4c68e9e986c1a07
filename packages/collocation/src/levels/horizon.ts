// Where one coupled channel rises for ever and another opens, the rounding of the first in the end swamps the second.
// Beyond that horizon the lowest eigenvalue of V is continued from the last places where it can be trusted.

/** The lowest eigenvalue at a point, and what the rounding of the entries may do to it. */
export interface Reading {
  readonly value: number;
  readonly noise: number;
}

export interface Horizon {
  /** Of the threshold. */
  readonly uncertainty: number;
  isBeyond(x: number): boolean;
  /** The curve at x beyond the horizon, where it reads as `value`. */
  continued(x: number, value: number): number;
}

/** A change this many times the noise is known well enough to be continued. */
const CLEAR = 1e4;
const OCTAVES = 130;

/** Towards infinity in this direction. Undefined unless the curve levels off there while its noise grows. */
export function horizonOf(read: (x: number) => Reading, origin: number, direction: number): Horizon | undefined {
  const rungs: (Reading & { readonly x: number })[] = [];
  for (let j = OCTAVES; j >= -OCTAVES && 2 ** j > 1e-10 * Math.abs(origin); j--) {
    const x = origin + direction * Math.LOG2E * 2 ** j;
    const { value, noise } = read(x);
    if (!Number.isFinite(value + noise)) continue;
    if (rungs.length === 0 && CLEAR * noise <= Math.abs(value)) return undefined;
    rungs.unshift({ x, value, noise });
  }
  const last = rungs.at(-1);
  if (last === undefined) return undefined;

  const step = (j: number): number => rungs[j]?.value - rungs[j - 1]?.value;
  const clear = rungs.findLastIndex(({ noise }, j) => Math.abs(step(j)) > CLEAR * noise);
  const ratio = step(clear) / step(clear - 1);
  const isNextSmaller = Math.abs(step(clear + 1)) + 8 * rungs[clear + 1]?.noise < 0.9 * Math.abs(step(clear));
  if (clear >= 0 && !isNextSmaller && !(ratio > 0 && ratio < 0.9)) return undefined;

  const miss = Math.abs(step(clear + 1) - ratio * step(clear));
  const isPower = ratio < 0.9 && miss < 0.1 * ratio * Math.abs(step(clear));
  // What falls faster than a power is taken where it is stillest.
  const unrest = rungs.map(({ noise }, j) => (j < clear ? Infinity : Math.abs(step(j + 1)) + noise || Infinity));
  const at = isPower ? clear : unrest.indexOf(Math.min(...unrest));
  const { x: place, value: start, noise } = rungs[at];
  if (!(last.noise > 100 * noise)) return undefined;
  const rest = isPower ? (step(at) * ratio) / (1 - ratio) : 0;
  const uncertainty = isPower ? (4 * (miss + noise)) / (1 - ratio) ** 2 : 2 * unrest[at];
  const octavesTo = (x: number): number => Math.log2((x - origin) / (place - origin));
  return {
    uncertainty,
    isBeyond: (x) => octavesTo(x) > 0,
    continued(x, value) {
      const expected = isPower ? start + rest * (1 - ratio ** octavesTo(x)) : start;
      // A distant well still stands out, as the noise only ever raises the curve.
      return value < expected - 4 * uncertainty ? value : expected;
    },
  };
}
