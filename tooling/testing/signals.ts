// KdV signals whose spectra are known.

export const midpoints = ([from, to], count) =>
  Float64Array.from({ length: count }, (_, j) => from + ((j + 0.5) * (to - from)) / count);

export const tableOf = (signal, domain, count) => {
  const x = midpoints(domain, count);
  return { x, y: x.map(signal) };
};

/** The eigenvalues of s(s + 1)·sech²x, rising. */
export const sechSpectrum = (s) => Array.from({ length: Math.ceil(s) }, (_, n) => s - n).reverse();

const BITS = 320n;

function fixedPoint(value) {
  const exponent = Math.floor(Math.log2(value)) - 53;
  return BigInt(value / 2 ** exponent) << (BITS + BigInt(exponent));
}

/**
 * The reflectionless signal with these rising eigenvalues and ln |b|, by Crum's transformations. They cancel
 * heavily, so they run in 320-bit fixed point.
 */
export function solitons(eigenvalues, logNorms) {
  const one = 1n << BITS;
  const kappas = eigenvalues.map(fixedPoint);
  const squares = kappas.map((kappa) => kappa * kappa);
  return (x) => {
    const logSlopes = kappas.map((kappa, n) => {
      const exponent = Math.max(-180, Math.min(180, logNorms[n] - 2 * eigenvalues[n] * x));
      const ratio = (n % 2 === 0 ? 1n : -1n) * (fixedPoint(Math.exp(exponent)) + 1n);
      return (kappa * (one - ratio)) / (one + ratio);
    });
    let q = 0n;
    for (const [n, own] of logSlopes.entries()) {
      q = 2n * (squares[n] - own * own) - q;
      for (let m = n + 1; m < kappas.length; m++) logSlopes[m] = (squares[m] - squares[n]) / (logSlopes[m] - own) - own;
    }
    return Number(q >> BITS) / Number(one);
  };
}
