// Finds typos. One wrong value makes every divided difference that includes it large, and no other.
import { reciprocal } from "./schemes";
import { DENSE, lastDigitOf, sortedPoints, type Table } from "./table";

/** A point far off the smooth curve through its neighbours. */
export interface SuspectPoint {
  readonly x: number;
  readonly y: number;
  /** What the neighbours suggest. */
  readonly expected: number;
}

interface Prediction {
  /** The point's value less the predicted one. */
  readonly miss: number;
  /** The miss that the roughness of the other points would explain. */
  readonly allowance: number;
  /** The most that errors of 1 in y can add to the miss. */
  readonly gain: number;
}

/** How many times its allowance a point must be off. At an end, where the prediction is an extrapolation, far more. */
const INNER_FACTOR = 20;
const END_FACTOR = 1000;
/** Points are predicted from this many others, with up to `REACH` on each side to gauge the roughness. */
const ORDERS = [4, 6];
const REACH = 7;
const FEWEST_POINTS = 8;

/** The points that look like typos, by rising x. Two typos within a few rows hide each other. */
export function suspectPoints(table: Table): SuspectPoint[] {
  const { x, y } = sortedPoints(table);
  if (x.length < FEWEST_POINTS) return [];
  const variables = x[0] > 0 && x.length <= DENSE ? [x, x.map(Math.log), x.map(reciprocal)] : [x];
  const orders = ORDERS.filter((order) => order + 4 <= x.length);
  const suspects: SuspectPoint[] = [];
  for (let i = 0; i < x.length; i++) {
    const others: number[] = [];
    for (let j = Math.max(0, i - REACH); j <= Math.min(x.length - 1, i + REACH); j++) if (j !== i) others.push(j);
    const predictions = variables.flatMap((u) => orders.map((order) => predict(u, y, i, others, order)));
    const { miss, allowance, gain } = predictions.reduce((best, next) =>
      next.allowance < best.allowance ? next : best,
    );
    const inward = i === 0 ? 1 : i === x.length - 1 ? -1 : 0;
    if (!(Math.abs(miss) > (inward === 0 ? INNER_FACTOR : END_FACTOR) * allowance)) continue;
    if (inward !== 0 && steepensWall(x, y, i, inward, miss)) continue;
    const explained = predictions.some((other) => Math.abs(other.miss) < Math.abs(miss) / 10);
    const lastDigit = Math.min(...[i, ...others].map((j) => lastDigitOf(y[j])));
    if (!explained && Math.abs(miss) > 2 * gain * lastDigit) suspects.push({ x: x[i], y: y[i], expected: y[i] - miss });
  }
  return suspects;
}

/** Predicts point i by the polynomial in u through the `order` nearest of the `others`. */
function predict(u: Float64Array, y: Float64Array, i: number, others: readonly number[], order: number): Prediction {
  const place = i - Math.min(others[0], i);
  const first = Math.max(0, Math.min(place - order / 2, others.length - order));
  const stencil = [i, ...others.slice(first, first + order)];
  const own = dividedDifference(u, y, stencil, 0, order);
  let product = 1;
  for (let j = 1; j <= order; j++) product *= u[i] - u[stencil[j]];

  // Roughness is a high derivative or else noise, and the two scale differently with the spacing.
  let derivative = 0;
  let noise = 1e-13 * Math.abs(y[i]);
  const lastStart = Math.min(others.length - order - 1, first + 3);
  for (let start = Math.max(0, first - 4); start <= lastStart; start++) {
    const { value, gain } = dividedDifference(u, y, others, start, order);
    derivative = Math.max(derivative, Math.abs(value));
    noise = Math.max(noise, Math.abs(value) / gain);
  }
  const allowance = lastStart < 0 ? Infinity : Math.abs(product) * Math.max(derivative, noise * own.gain);
  return { miss: own.value * product, allowance, gain: own.gain * Math.abs(product) };
}

/** Over order + 1 of the `rows`, from `start` on. `gain` is the most that errors of 1 in y can add to it. */
function dividedDifference(
  u: Float64Array,
  y: Float64Array,
  rows: readonly number[],
  start: number,
  order: number,
): { value: number; gain: number } {
  let value = 0;
  let gain = 0;
  for (let j = start; j <= start + order; j++) {
    let product = 1;
    for (let k = start; k <= start + order; k++) if (k !== j) product *= u[rows[j]] - u[rows[k]];
    value += (y[rows[j]] - y[rows[start]]) / product;
    gain += 1 / Math.abs(product);
  }
  return { value, gain };
}

/** True if the curve steepens towards end point i, which only carries that further than predicted. */
function steepensWall(x: Float64Array, y: Float64Array, i: number, inward: number, miss: number): boolean {
  const rise = (j: number): number => (y[j] - y[j + inward]) / Math.abs(x[j] - x[j + inward]);
  return Math.sign(miss) === Math.sign(rise(i + inward)) && Math.abs(rise(i + inward)) > Math.abs(rise(i + 2 * inward));
}
