// Between values on a Chebyshev grid and the coefficients of Σ a_k T_k(t). No term of that sum is halved.
import { fft } from "@eigenwave/math";
import { requireWhole } from "../checks";

/** `extrema` includes both ends and nests under doubling; `zeros` touches neither end. */
export type ChebyshevGrid = "extrema" | "zeros";

/** n points of [−1, 1], rising: the extrema of T_(n−1) or the zeros of T_n. */
export function chebyshevPoints(n: number, grid: ChebyshevGrid = "extrema"): Float64Array {
  const steps = halfPeriod(n, grid);
  const points = new Float64Array(n);
  // The sine, unlike the cosine, makes them exactly symmetric.
  for (let j = 0; j < n; j++) points[j] = Math.sin((Math.PI * (2 * j + 1 - n)) / (2 * steps));
  return points;
}

/** The coefficients of the polynomial that takes `values` at `chebyshevPoints`, in O(n log n). */
export function chebyshevCoefficients(values: ArrayLike<number>, grid: ChebyshevGrid = "extrema"): Float64Array {
  const n = values.length;
  const steps = halfPeriod(n, grid);
  const re = new Float64Array(2 * steps);
  const im = new Float64Array(2 * steps);
  // As an even function of the angle, which runs against t.
  for (let j = 0; j < n; j++) re[n - 1 - j] = re[(steps + j) % (2 * steps)] = values[j];
  fft(re, im);
  const coefficients = new Float64Array(n);
  for (let k = 0; k < n; k++) {
    const shift = (Math.PI * k) / (2 * n);
    coefficients[k] = (grid === "zeros" ? re[k] * Math.cos(shift) + im[k] * Math.sin(shift) : re[k]) / steps;
  }
  coefficients[0] /= 2;
  if (grid === "extrema") coefficients[n - 1] /= 2;
  return coefficients;
}

/** Undoes `chebyshevCoefficients`. */
export function chebyshevValues(coefficients: ArrayLike<number>, grid: ChebyshevGrid = "extrema"): Float64Array {
  const n = coefficients.length;
  const steps = halfPeriod(n, grid);
  const re = new Float64Array(2 * steps);
  const im = new Float64Array(2 * steps);
  re.set(coefficients);
  if (grid === "zeros") {
    for (let k = 1; k < n; k++) {
      const shift = (Math.PI * k) / (2 * n);
      im[k] = -re[k] * Math.sin(shift);
      re[k] *= Math.cos(shift);
    }
  }
  fft(re, im);
  return re.slice(0, n).reverse();
}

/** The number of steps in angle from one end to the other. */
function halfPeriod(n: number, grid: ChebyshevGrid): number {
  if (grid !== "extrema" && grid !== "zeros") throw new RangeError(`unknown grid "${grid}"; known are extrema, zeros`);
  requireWhole("the number of points", n, grid === "extrema" ? 2 : 1);
  return grid === "extrema" ? n - 1 : n;
}
