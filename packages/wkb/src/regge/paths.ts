// A root of the condition is a pole of S only if the wave that decays from its inner turning point is the regular one,
// and the one that decays from the outer is the outgoing one. So each is followed, on a path along which it keeps
// decaying, to the real axis inside the core or to where the potential has died away.
import { Complex } from "@eigenwave/math";
import type { Segment } from "./phase";
import { type Radial, rootNear, slopes } from "./radial";
import { largest, nodesOf, seriesOf } from "./series";

export interface Path {
  /** From the turning point to where the wave has decayed by exp(−DEPTH). */
  readonly points: readonly Complex[];
  /** Its rate of decay at the last of them. */
  readonly decay: Complex;
  /** False if the path comes near another turning point on the way. */
  readonly isCalm: boolean;
}

export const DEPTH = 13;
const MOST_STRIDES = 400;
/** How far a path may turn from the steepest one: to get round a turning point, and once it is past DEPTH. */
const DODGE = 0.4;
const WIDEST_TURN = 1.2;
/** Below π/4, beyond which a Gaussian grows. */
const OUTWARD_ANGLE = Math.PI / 6;

/** Undefined if the path does not arrive. `side` is −1 for the inner one. */
export function pathFrom(radial: Radial, lambda: Complex, { centre, half }: Segment, side: -1 | 1): Path | undefined {
  const { kinetic, energy } = radial;
  const gap = radial.gap(lambda);
  const turn = centre.add(half.mul(side));
  const rise = slopes(gap, turn)[0].div(-kinetic);
  const heading = headingOf(rise, outwardsFrom(centre, half, side));
  let stride = Math.min(1.5 / Math.cbrt(rise.abs()), 0.1 * turn.abs());
  let r = turn.add(heading.mul(stride));
  let decay = rootNear(gap(r).div(-kinetic), heading.conj());
  let depth = (2 / 3) * stride * decay.mul(heading).re;
  const points = [turn, r];
  let [lastDecay, isCalm, strongest] = [decay, true, 0];

  for (let count = 0; count < MOST_STRIDES; count++) {
    const isDeep = depth >= DEPTH;
    const square = decay.mul(decay).mul(kinetic);
    if (isDeep && side > 0 && square.add(energy).abs() < 0.2 * energy && r.re > 0) {
      return decay.im < 0 ? { points, decay: lastDecay, isCalm } : undefined;
    }
    if (isDeep && side < 0 && Math.abs(r.arg()) < 0.05 && decay.re < -Math.abs(decay.im) / 3) {
      return { points, decay: lastDecay, isCalm };
    }
    const goal = side > 0 ? OUTWARD_ANGLE : new Complex(0.7 * r.abs()).sub(r).arg();
    const limit = isDeep ? WIDEST_TURN : decay.abs() < 0.7 * strongest ? DODGE : 0;
    const steepest = -decay.arg();
    const direction = steepest + Math.max(-limit, Math.min(limit, wrapped(goal - steepest)));
    stride = Math.min(stride, (side > 0 ? 0.4 : 0.15) * r.abs(), isDeep ? Infinity : 4 / decay.abs());
    const step = Complex.polar(stride, direction);
    const next = rootNear(gap(r.add(step)).div(-kinetic), decay);
    if (!(next.sub(decay).abs() < 0.6 * Math.min(decay.abs(), next.abs()))) {
      stride /= 2;
      continue;
    }
    depth += next.add(decay).mul(step).re / 2;
    r = r.add(step);
    if (!isDeep) {
      isCalm &&= next.abs() > decay.abs();
      lastDecay = next;
      points.push(r);
    }
    decay = next;
    strongest = Math.max(strongest, decay.abs());
    stride *= 1.5;
  }
  return undefined;
}

/** The direction in which the path of the phase integral would go on past a turning point. */
function outwardsFrom(centre: Complex, half: Complex, side: -1 | 1): Complex {
  const turn = centre.add(half.mul(side));
  return turn.mul(turn.div(centre.sub(half.mul(side))).log());
}

/** Of the three directions d for which slope·d³ is positive, the nearest to `near`. */
function headingOf(slope: Complex, near: Complex): Complex {
  return Complex.polar(1, near.arg() - wrapped(slope.arg() + 3 * near.arg()) / 3);
}

/** The phase from one point of a ridge to the next. */
const RIDGE_STRIDE = 4.5;

/** From a turning point most of the way to the middle, on the line along which neither travelling wave grows. */
export function ridgeFrom(
  radial: Radial,
  lambda: Complex,
  { centre, half }: Segment,
  side: -1 | 1,
  n: number,
): Complex[] {
  const count = Math.floor(((n + 0.5) * Math.PI) / (2 * RIDGE_STRIDE) - 0.4);
  if (count < 1) return [];
  const gap = radial.gap(lambda);
  const turn = centre.add(half.mul(side));
  const rise = slopes(gap, turn)[0].div(radial.kinetic);
  const heading = headingOf(rise, outwardsFrom(centre, half, side).neg());
  const points = [turn.add(heading.mul(Math.min(Math.cbrt((1.5 * RIDGE_STRIDE) ** 2 / rise.abs()), half.abs())))];
  let wavenumber = heading.conj();
  const strideAt = (r: Complex): Complex => {
    wavenumber = rootNear(gap(r).div(radial.kinetic), wavenumber);
    return new Complex(RIDGE_STRIDE).div(wavenumber);
  };
  for (let j = 1; j < count; j++)
    points.push(points[j - 1].add(strideAt(points[j - 1].add(strideAt(points[j - 1]).div(2)))));
  return points;
}

function wrapped(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

const PROBES = 32;

/**
 * A peak or a step of the potential that has a singularity, or grows wild, between the real axis and the paths. It
 * reflects a wave that the condition knows nothing of.
 */
export function obstacle(
  radial: Radial,
  lambda: Complex,
  paths: readonly Path[],
  landmarks: readonly number[],
): number | undefined {
  if (landmarks.length === 0) return undefined;
  const points = [...paths[0].points.toReversed(), ...paths[1].points];
  const outermost = points[points.length - 1];
  const wavenumber = Math.sqrt(radial.energy / radial.kinetic);
  return landmarks.find((x) => {
    if (x < points[0].re) return false;
    const beyond = points.findIndex(({ re }) => re > x);
    // Further out the centrifugal term no longer helps the wave to decay.
    const unwinding = Math.max(outermost.arg() - Math.atan2(outermost.im, x), 0);
    const highest = Math.max(...points.slice(0, beyond < 0 ? undefined : beyond + 1).map(({ im }) => im));
    const height = highest + (unwinding * Math.abs(lambda.im)) / wavenumber;
    const above = Array.from(nodesOf(PROBES), (t) => radial.potential(new Complex(x, (height * (1 + t)) / 2)));
    const around = [-1, 0, 1].map((side) => radial.potential(new Complex(x + (side * Math.min(height, x / 2)) / 2)));
    const size = largest(above);
    const isSmooth = seriesOf(above, 1e-7 * size).length < PROBES - 2;
    return !(isSmooth && size <= 4 * largest(around) + radial.energy / 2);
  });
}
