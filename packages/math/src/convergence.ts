// The limit of a sequence of approximations, and how far it can be trusted.

export interface ConvergenceLaw {
  /**
   * The powers of 1/size in the error, lowest first. Each is extrapolated away once the values have shown it. The sizes
   * must then grow by a constant factor.
   */
  readonly orders?: readonly number[] | undefined;
  /** True if each size is known to be orders of magnitude better than the one before, so that two will do. */
  readonly isSwift?: boolean | undefined;
}

export interface Limit {
  readonly value: number;
  /** Infinity while there are too few values. */
  readonly spread: number;
}

/** What is left of a difference one size later, where no law is seen to hold. */
const ERRATIC_DECAY = 0.25;
/** An extrapolation that has been checked only once is trusted to this fraction of its correction. */
const FIRST_TRUST = 1 / 30;

/** Romberg's table, entered only as far as the orders are observed. `growth` is the ratio of two sizes. */
export function limitOf(values: readonly number[], growth: number, noise: number, law: ConvergenceLaw): Limit {
  const { orders = [], isSwift = false } = law;
  let best: Limit = { value: values[values.length - 1], spread: Infinity };
  let column = values;
  let unchecked = isSwift ? 0 : Infinity;
  let trust = FIRST_TRUST;
  for (let depth = 0; column.length >= 2; depth++) {
    const last = column.length - 1;
    const change = column[last] - column[last - 1];
    const keep = (spread: number): void => {
      if (spread < best.spread) best = { value: column[last], spread };
    };
    if (last === 1) {
      keep(Math.max(Math.abs(change), unchecked));
      break;
    }
    const before = column[last - 1] - column[last - 2];
    const decay = growth ** -orders[depth];
    const showsOrder = (ratio: number): boolean =>
      Math.abs(Math.log(ratio / decay)) <= (0.1 + 0.15 * orders[depth]) * Math.log(growth);
    if (!showsOrder(change / before)) {
      const isNoise = Math.abs(change) <= 2 * noise;
      // A change may be small by accident, so the one before it has a say.
      const expected = Math.abs(before) * (isSwift ? 0 : likelyDecay(column, growth, orders, depth));
      keep(Math.max(Math.abs(change) * (isNoise ? 1 : restOfSeries(Math.abs(change / before))), expected));
      break;
    }
    keep(Math.abs(change) * restOfSeries(decay));
    const weight = decay / (1 - decay);
    const lower = column;
    column = lower.slice(1).map((value, j) => value + (value - lower[j]) * weight);
    // Three values alone may show an order by accident, the more so if one stems from a size that showed none.
    unchecked = Math.abs(change) * (depth === 0 ? 1 : weight * trust);
    trust = last < 3 || showsOrder(before / (lower[last - 2] - lower[last - 3])) ? FIRST_TRUST : 1;
  }
  return best;
}

function likelyDecay(column: readonly number[], growth: number, orders: readonly number[], depth: number): number {
  if (depth > 0) return growth ** -(orders[depth] ?? orders[depth - 1]);
  if (orders.length > 0 || column.length < 4) return ERRATIC_DECAY;
  const [a, b, c] = column.slice(-4);
  return Math.min(Math.abs((c - b) / (b - a)) || 0, 1);
}

/** Twice the sum of the changes still to come, over the last one; at least 1. */
function restOfSeries(decay: number): number {
  const bounded = Math.min(decay, 0.9);
  return Math.max(1, (2 * bounded) / (1 - bounded));
}
