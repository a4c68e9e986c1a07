// Legendre functions of whole degree.

/** P_l(x). */
export function legendreP(l: number, x: number): number {
  let previous = 0;
  let value = 1;
  for (let n = 0; n < l; n++) {
    const next = ((2 * n + 1) * x * value - n * previous) / (n + 1);
    previous = value;
    value = next;
  }
  return value;
}

/** Q_l(1 + excess), of the second kind. It takes the excess, because z itself has lost its digits near 1. */
export function legendreQ(l: number, excess: number): number {
  let value = Math.log1p(2 / excess) / 2;
  if (l === 0 || !(value > 0 && value < Infinity)) return value;
  // Q_n falls as exp(−n·rate), and P_n grows as fast. Both recurrences carry n·(Q_(n−1) − Q_n), which keeps its digits.
  const rate = Math.log1p(excess + Math.sqrt(excess) * Math.sqrt(excess + 2));
  if (l * rate < 0.7) {
    for (let n = 1, drop = 1; n <= l; n++) {
      drop -= (2 * n - 1) * excess * value;
      value -= drop / n;
    }
    return value;
  }
  const start = l + Math.ceil(18 / rate);
  let drop = -(start + 1) * Math.expm1(-rate);
  for (let n = start; n > 0; n--) {
    drop += (2 * n + 1) * excess;
    const ratio = n / (n + drop);
    drop *= ratio;
    if (n <= l) value *= ratio;
  }
  return value;
}

/** dQ_l/dz at z = 1 + excess. */
export function legendreQDerivative(l: number, excess: number): number {
  return ((l + 1) * (legendreQ(l + 1, excess) - (1 + excess) * legendreQ(l, excess))) / excess / (excess + 2);
}
