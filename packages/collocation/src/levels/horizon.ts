// Where coupled channels grow at different rates towards an end, the rounding of the steepest swamps the lowest
// eigenvalue of V. Beyond that horizon the eigenvalue is continued from the last places where it can be trusted.

/** The lowest eigenvalue at a point, and what the rounding of the entries may do to it. */
export interface Reading {
  readonly value: number;
  readonly noise: number;
}

export interface Horizon {
  /** The last value that is trusted. */
  readonly start: number;
  isBeyond(x: number): boolean;
  continued(x: number): number;
  /** Of the limit at the end, if there is one. */
  readonly uncertainty: number;
}

/** A change this many times the noise is known well enough to be continued. */
export const CLEAR = 1e5;
const OCTAVES = 130;

/** Undefined if rounding does not grow towards that end of the domain. */
export function horizonOf(read: (x: number) => Reading, end: number, otherEnd: number): Horizon | undefined {
  const isInfinite = !Number.isFinite(end);
  const origin = [end, otherEnd, 0].find(Number.isFinite) as number;
  const direction = isInfinite ? Math.sign(end) : Math.sign(otherEnd - end);
  // Rung j lies twice as far out, or twice as near to the end, as rung j − 1.
  const turn = isInfinite ? 1 : -1;
  const rungs: (Reading & { readonly x: number })[] = [];
  for (let j = -OCTAVES; j <= OCTAVES; j++) {
    const distance = Math.LOG2E * 2 ** (turn * j);
    if (distance < 1e-10 * Math.abs(origin) || distance > Math.abs(otherEnd - end) / 2) continue;
    const x = origin + direction * distance;
    const reading = read(x);
    if (Number.isFinite(reading.value + reading.noise)) rungs.push({ x, ...reading });
  }
  const last = rungs.at(-1);
  if (last === undefined || CLEAR * last.noise <= Math.abs(last.value)) return undefined;

  const step = (j: number): number => rungs[j].value - rungs[j - 1].value;
  const clear = rungs.findLastIndex(({ noise }, j) => j > 1 && Math.abs(step(j)) > CLEAR * noise);
  const ratio = clear < 0 || clear === rungs.length - 1 ? 0 : step(clear) / step(clear - 1);
  const miss = ratio > 0 ? Math.abs(step(clear + 1) - ratio * step(clear)) : Infinity;
  const isPower = miss < 0.1 * ratio * Math.abs(ratio && step(clear));
  // What falls faster than a power has settled two rungs on. A constant is best known where the noise is least.
  const least = Math.min(...rungs.map(({ noise }) => noise));
  const at = isPower ? clear : clear < 0 ? rungs.findLastIndex(({ noise }) => noise <= 4 * least) : clear + 2;
  if (!(last.noise > 100 * rungs[at]?.noise)) return undefined;

  const { x: place, value, noise } = rungs[at];
  const rungsTo = (x: number): number => turn * Math.log2((x - origin) / (place - origin));
  const steps = (count: number): number =>
    Math.abs(ratio - 1) < 1e-3 ? count : (ratio * (ratio ** count - 1)) / (ratio - 1);
  return {
    start: value,
    isBeyond: (x) => rungsTo(x) > 0,
    continued: (x) => (isPower ? value + step(at) * steps(rungsTo(x)) : value),
    uncertainty: isPower ? (4 * (miss + noise)) / (1 - ratio) ** 2 : 4 * noise,
  };
}
