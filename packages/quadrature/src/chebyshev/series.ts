// Calculus on the coefficients of Σ a_k T_k(t), t in [−1, 1].

/** The sum at t, by Clenshaw's recurrence. */
export function evaluateChebyshev(coefficients: ArrayLike<number>, t: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = coefficients.length - 1; k > 0; k--) {
    const current = coefficients[k] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return (coefficients[0] ?? 0) + t * next - afterNext;
}

/** The coefficients of the derivative. As many as were given, so the last is 0. */
export function differentiateChebyshev(coefficients: ArrayLike<number>): Float64Array {
  const n = coefficients.length;
  const derivative = new Float64Array(n);
  for (let k = n - 1; k > 0; k--) derivative[k - 1] = (k + 1 < n ? derivative[k + 1] : 0) + 2 * k * coefficients[k];
  derivative[0] /= 2;
  return derivative;
}

/** The end of [−1, 1] at which an indefinite integral vanishes: `left` is ∫ from −1 to t, `right` is ∫ from t to 1. */
export type IntegralSide = "left" | "right";

/** The coefficients of the indefinite integral. One more than were given. */
export function integrateChebyshev(coefficients: ArrayLike<number>, side: IntegralSide = "left"): Float64Array {
  if (side !== "left" && side !== "right") throw new RangeError(`unknown side "${side}"; known are left, right`);
  const n = coefficients.length;
  const sign = side === "left" ? 1 : -1;
  const integral = new Float64Array(n + 1);
  for (let k = n; k > 0; k--) {
    const below = k === 1 ? 2 * coefficients[0] : coefficients[k - 1];
    integral[k] = (sign * (below - (k + 1 < n ? coefficients[k + 1] : 0))) / (2 * k);
    integral[0] -= k % 2 === 0 ? integral[k] : -sign * integral[k];
  }
  return integral;
}
