// The limit of a partial wave at zero momentum, from values far enough from 0 to have kept their digits.
import { chebyshevCoefficients, chebyshevPoints, evaluateChebyshev } from "@eigenwave/quadrature";

const NODES = 8;
const HALVINGS = 8;

export interface Sampled {
  readonly value: number;
  readonly error: number;
}

/** `f` is even, as an S wave is. Of the fits over `reach` and ever less, the two that agree best decide. */
export function limitAtZero(f: (momentum: number) => Sampled, reach: number): Sampled {
  const nodes = chebyshevPoints(2 * NODES, "zeros").subarray(NODES);
  function fitOver(width: number): Sampled {
    const samples = Array.from(nodes, (t) => f(width * t));
    const values = samples.map(({ value }) => value);
    const series = chebyshevCoefficients(Float64Array.from([...values.toReversed(), ...values]), "zeros");
    return { value: evaluateChebyshev(series, 0), error: 2 * Math.max(...samples.map(({ error }) => error)) };
  }
  let previous = fitOver(reach);
  let best = { value: previous.value, error: Infinity };
  for (let halving = 1; halving <= HALVINGS; halving++) {
    const { value, error } = fitOver(reach / 2 ** halving);
    const total = error + 2 * Math.abs(value - previous.value);
    if (total < best.error) best = { value, error: total };
    if (total <= 1e-14 * Math.abs(value) || total > 4 * best.error) break;
    previous = { value, error };
  }
  return best;
}
