// Spherical Bessel functions of whole order, for x ≥ 0.

/** Writes j_0(x) to j_l(x) into `values`, and returns j_l(x). */
export function sphericalBessels(l: number, x: number, values: Float64Array): number {
  values[0] = x === 0 ? 1 : Math.sin(x) / x;
  // Up to n = x the upward recurrence is stable. From there on j_n has no zeros, so ratios serve.
  const turn = Math.min(l, Math.floor(x));
  if (turn > 0) values[1] = (values[0] - Math.cos(x)) / x;
  for (let n = 1; n < turn; n++) values[n + 1] = ((2 * n + 1) * values[n]) / x - values[n - 1];
  if (turn === l) return values[l];
  let ratio = 0;
  for (let n = l + Math.ceil(2 * x < l ? 14 : 8 + 8 * Math.cbrt(x)); n > turn; n--) {
    ratio = x / (2 * n + 1 - x * ratio);
    if (n <= l) values[n] = ratio;
  }
  for (let n = turn + 1; n <= l; n++) values[n] *= values[n - 1];
  return values[l];
}

/** exp(−x)·i_l(x), with the modified function of the first kind. */
export function scaledSphericalBesselI(l: number, x: number): number {
  if (x === 0) return l === 0 ? 1 : 0;
  let value = -Math.expm1(-2 * x) / (2 * x);
  if (l === 0) return value;
  if (x > 20 && 2 * x > l * l) {
    // The closed form, whose part in exp(−2x) is below rounding.
    let sum = 1;
    for (let n = 1, term = 1; n <= l && Math.abs(term) > 1e-18; n++) {
      term *= (-(l + n) * (l - n + 1)) / (2 * n * x);
      sum += term;
    }
    return value * sum;
  }
  let ratio = 0;
  for (let n = Math.ceil(Math.sqrt(l * l + 38 * x)) + 7; n > 0; n--) {
    ratio = x / (2 * n + 1 + x * ratio);
    if (n <= l) value *= ratio;
  }
  return value;
}
