// Short Taylor series in t, as lists of coefficients. A result is as long as its operands determine.
export type Series = readonly number[];

export function product(a: Series, b: Series): number[] {
  const terms: number[] = [];
  for (let k = 0; k < Math.min(a.length, b.length); k++) {
    let sum = 0;
    for (let j = 0; j <= k; j++) sum += a[j] * b[k - j];
    terms.push(sum);
  }
  return terms;
}

export function power(a: Series, exponent: number): number[] {
  const terms = [a[0] ** exponent];
  for (let k = 1; k < a.length; k++) {
    let sum = 0;
    for (let j = 1; j <= k; j++) sum += ((exponent + 1) * j - k) * a[j] * terms[k - j];
    terms.push(sum / (k * a[0]));
  }
  return terms;
}

export function derivative(a: Series): number[] {
  return a.slice(1).map((term, k) => (k + 1) * term);
}
