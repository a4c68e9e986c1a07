// Exact propagation through a staircase, with the derivative by a parameter and the count of zeros.
// Slopes are per layer, not per unit of length.
import type { Staircase } from "./signal";

/** A solution and its derivative by a parameter, all times exp(−logScale). */
export class Trajectory {
  valueRate = 0;
  logScale = 0;
  zeros = 0;

  constructor(
    public value: number,
    public slope: number,
    public slopeRate = 0,
  ) {}
}

/** Up to this |z|, the series below are exact to rounding. */
const SERIES_REACH = 0.25;
/** Eq. (14): a layer that turns the phase by less than this has at most one zero. */
const SMALL_TURN = 3;
const LARGE = 2 ** 200;

/**
 * Carries `wave` from the edge `from` of the layers to the edge `to`, either way, for f″ = (energy − q)·f: eqs. (12)
 * and (22). `energyRate` is the derivative of `energy` by the parameter. The slope is along the march.
 */
export function march(
  { first, second, layers }: Staircase,
  energy: number,
  energyRate: number,
  wave: Trajectory,
  from = 0,
  to: number = layers,
): Trajectory {
  const widthSquared = 1 / (layers * layers);
  const halfRate = (energyRate * widthSquared) / 2;
  const direction = to > from ? 1 : -1;
  const back = to > from ? 0 : 1;
  // The unary plus lets the compiler keep these in registers.
  let value = +wave.value;
  let slope = +wave.slope;
  let valueRate = +wave.valueRate;
  let slopeRate = +wave.slopeRate;
  let logScale = +wave.logScale;
  let zeros = +wave.zeros;
  for (let layer = from - back; layer !== to - back; layer += direction) {
    const q = second === undefined ? first[layer] : layer & 1 ? second[layer >> 1] : first[layer >> 1];
    const z = (energy - q) * widthSquared;
    // cosh √z, sinh √z/√z, and their difference over z, which the series keeps from cancelling.
    let cosh: number;
    let sinhc: number;
    let bend: number;
    if (Math.abs(z) <= SERIES_REACH) {
      const z2 = z * z;
      const z4 = z2 * z2;
      const sinhcTail = 1 / 39916800 + z * (1 / 6227020800) + z2 * (1 / 1307674368000);
      sinhc = 1 + z * (1 / 6 + z * (1 / 120) + z2 * (1 / 5040 + z * (1 / 362880)) + z4 * sinhcTail);
      const bendTail = 1 / 3991680 + z * (1 / 518918400) + z2 * (1 / 93405312000);
      bend = 1 / 3 + z * (1 / 30) + z2 * (1 / 840 + z * (1 / 45360)) + z4 * bendTail;
      cosh = sinhc + z * bend;
    } else {
      const root = Math.sqrt(Math.abs(z));
      if (z < 0) {
        cosh = Math.cos(root);
        sinhc = Math.sin(root) / root;
      } else {
        // The growth goes into the scale. The floor keeps a purely decaying wave from being rounded to nothing.
        const decay = Math.max(Math.exp(-2 * root), 4 * Number.EPSILON);
        cosh = (1 + decay) / 2;
        sinhc = (1 - decay) / (2 * root);
        logScale += root;
      }
      bend = (cosh - sinhc) / z;
    }
    const pull = z * sinhc;
    const nextValue = cosh * value + sinhc * slope;
    const nextSlope = pull * value + cosh * slope;
    const nextValueRate = cosh * valueRate + sinhc * slopeRate + halfRate * (sinhc * value + bend * slope);
    slopeRate = pull * valueRate + cosh * slopeRate + halfRate * ((sinhc + cosh) * value + sinhc * slope);
    valueRate = nextValueRate;
    if (z <= -SMALL_TURN * SMALL_TURN) zeros += zerosInWideLayer(Math.sqrt(-z), value, slope, nextValue, nextSlope);
    else if (nextValue >= 0 !== value >= 0) zeros++;
    value = nextValue;
    slope = nextSlope;

    const size = Math.abs(value) + Math.abs(slope);
    if (size > LARGE || size < 1 / LARGE) {
      const factor = size > 1 ? 1 / LARGE : LARGE;
      value *= factor;
      slope *= factor;
      valueRate *= factor;
      slopeRate *= factor;
      logScale -= Math.log(factor);
    }
  }
  wave.value = value;
  wave.slope = slope;
  wave.valueRate = valueRate;
  wave.slopeRate = slopeRate;
  wave.logScale = logScale;
  wave.zeros = zeros;
  return wave;
}

/** The lower line of eq. (14). Zero counts as positive, in the angles too: adding 0 turns −0 into it. */
function zerosInWideLayer(turn: number, value: number, slope: number, nextValue: number, nextSlope: number): number {
  const advance = Math.atan2(turn * nextValue + 0, nextSlope) - Math.atan2(turn * value + 0, slope);
  return Number(nextValue >= 0) - Number(value >= 0) + 2 * Math.round((turn - advance) / (2 * Math.PI));
}
