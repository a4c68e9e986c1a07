// Finds the period of a potential far out, from its values alone and at any scale. `drift.ts` checks the answer.
import { EigenwaveError } from "@eigenwave/core";
import { findRoot } from "@eigenwave/math";

type Curve = (x: number) => number;

/** Lengths are tried this many times their size from the origin: the tail has died there, and 8 digits remain. */
const DISTANCE = 2 ** 26;
const [LONGEST, SHORTEST] = [2 ** 50, 2 ** -70];
/** The period is then measured over so many times that distance, where even a slow tail does not move it. */
const FURTHER = 2 ** 15;
const MAX_SHIFTS = 16_384;
const SUBDIVISIONS = 32;

/** Evenly spread over [0, 1), and in step with no period. */
const scatter = (i: number): number => (i * i * Math.SQRT2 + i * 0.6180339887498949) % 1;

interface Probes {
  readonly points: number[];
  readonly values: number[];
  /** The mean difference between two of the values; 0 if rounding could account for it. */
  readonly spread: number;
}

function probesAt(f: Curve, base: number, count: number): Probes {
  const points = Array.from({ length: count }, (_, i) => base * (1 + scatter(i + 1)));
  const values = points.map(f);
  const spread = values.reduce((sum, value, i) => sum + Math.abs(value - values[(i + 1) % count]), 0) / count;
  return { points, values, spread: spread > 1e-13 * Math.abs(values[0]) && spread < Infinity ? spread : 0 };
}

/** The mean change of the values under a shift, over their spread. */
function mismatch(f: Curve, { points, values, spread }: Probes, shiftOf: (i: number) => number): number {
  return points.reduce((sum, x, i) => sum + Math.abs(f(x + shiftOf(i)) - values[i]), 0) / (points.length * spread);
}

/** A length over which the potential changes by a fraction of its swing. Undefined if it has no lasting swing. */
function correlationLength(f: Curve, origin: number): number | undefined {
  function look(length: number): { spread: number; change: number } {
    const probes = probesAt(f, origin + DISTANCE * length, 256);
    return {
      spread: probes.spread,
      change: probes.spread && mismatch(f, probes, (i) => length * (0.5 + scatter(3 * i))),
    };
  }
  let swing = 0;
  for (let length = LONGEST; length > Math.max(SHORTEST, 1e-12 * origin); length /= 16) {
    const { spread, change } = look(length);
    if (change > 0.4) swing ||= spread;
    if (swing === 0 || spread === 0 || change >= 0.25) continue;
    if (spread > 1e3 * swing) return undefined;
    return [8, 4, 2].map((factor) => factor * length).find((longer) => look(longer).change < 0.25) ?? length;
  }
  return undefined;
}

/** A steep place, and the value that the potential passes there. */
function markOf(f: Curve, { points }: Probes, width: number): { x: number; level: number } {
  const rise = (x: number, step: number): number => Math.abs(f(x + step) - f(x));
  const steepest = (starts: number[], step: number): number =>
    starts.reduce((best, x) => (rise(x, step) > rise(best, step) ? x : best));
  const [start, step] = [steepest(points, width), width / SUBDIVISIONS];
  const left = steepest(
    Array.from({ length: SUBDIVISIONS }, (_, i) => start + i * step),
    step,
  );
  const level = (f(left) + f(left + step)) / 2;
  return { x: findRoot((x) => f(x) - level, left, left + step), level };
}

/** The most unusual values tell most about a comb of narrow teeth. */
function telling({ points, values }: Probes, spread: number): Probes {
  const median = values.toSorted((a, b) => a - b)[values.length >> 1];
  const byOddness = [...values.keys()].sort((i, j) => Math.abs(values[j] - median) - Math.abs(values[i] - median));
  const chosen = [...byOddness.slice(0, 8), ...[...values.keys()].slice(0, 16)];
  const oddness = chosen.reduce((sum, i) => sum + Math.abs(values[i] - median), 0) / chosen.length;
  return {
    points: chosen.map((i) => points[i]),
    values: chosen.map((i) => values[i]),
    spread: Math.max(spread, oddness),
  };
}

/** Undefined if the potential does not oscillate for ever. Throws if it does, but never repeats. */
export function findPeriod(f: Curve, from: number): number | undefined {
  const length = correlationLength(f, Math.abs(from));
  if (length === undefined) return undefined;
  const base = Math.abs(from) + DISTANCE * length;
  const many = probesAt(f, base, 1024);
  const few = telling(many, many.spread);
  const step = length / 2;
  const mark = markOf(f, many, step);
  const offset = (x: number): number => f(x) - mark.level;
  const crossing = (low: number, high: number): number | undefined =>
    Math.sign(offset(low)) * Math.sign(offset(high)) <= 0 ? findRoot(offset, low, high) : undefined;

  /** Finds the mark again ever more periods on, until the period is right to rounding. */
  function sharpened(rough: number): number {
    let period = rough;
    for (let count = 16, x = mark.x; count * period < FURTHER * base; count *= 16) {
      const expected = x + count * period;
      const found = crossing(expected - step / SUBDIVISIONS, expected + step / SUBDIVISIONS);
      if (found === undefined) break;
      [period, x] = [(found - x) / count, found];
    }
    return period;
  }

  for (let shifts = 2; shifts < MAX_SHIFTS; shifts++) {
    if (!(mismatch(f, few, () => shifts * step) < 0.5)) continue;
    for (let i = 0, left = mark.x + (shifts - 0.5) * step; i < SUBDIVISIONS; i++, left += step / SUBDIVISIONS) {
      const period = (crossing(left, left + step / SUBDIVISIONS) ?? NaN) - mark.x;
      if (period > 0 && [few, many].every((probes) => mismatch(f, probes, () => period) < 1e-5))
        return sharpened(period);
    }
  }
  throw new EigenwaveError(
    "unsupported",
    'oscillates at infinity, but no period was found; if it has one, give it as "period"',
    "potential",
  );
}

/** The furthest finite value, and how much it differs from one far nearer. */
export function limitOf(f: Curve, from: number): { limit: number; change: number } {
  for (let distance = DISTANCE * LONGEST; distance > SHORTEST; distance /= 16) {
    const limit = f(from + distance);
    if (Number.isFinite(limit)) return { limit, change: Math.abs(limit - f(from + distance / 16)) };
  }
  return { limit: NaN, change: NaN };
}
