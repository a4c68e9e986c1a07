// The terms of the quantisation condition between two complex turning points. All of them come from one set of samples,
// at the zeros of a Chebyshev polynomial, and from the weight integrals of Luppi (1987). The path is straight in log r,
// which moves the singularity at r = 0 out of the way.
import { Complex } from "@eigenwave/math";
import { twoPointWeights } from "@eigenwave/quadrature";
import { fifthOrderFactor, type Order, thirdOrderFactor } from "../phase-terms";
import { type Radial, rootNear } from "./radial";
import { derivativeOf, largest, nodesOf, seriesOf, valuesOf } from "./series";

export interface Segment {
  readonly centre: Complex;
  /** From the centre to the outer turning point. */
  readonly half: Complex;
}

export interface Corrections {
  readonly terms: readonly Complex[];
  /** The error of their sum. */
  readonly noise: number;
  /** The degree of the polynomials that resolve the integrands. */
  readonly degree: number;
}

const ZERO = new Complex(0);

export class Phase {
  /** The term of first order, and its derivative by λ. */
  readonly action: Complex;
  readonly slope: Complex;
  private readonly logHalf: Complex;
  private readonly radii: Complex[] = [];
  private readonly gaps: Complex[] = [];
  /** √q, where E − U = (1 − t²)·q. */
  private readonly roots: Complex[] = [];

  constructor(
    private readonly radial: Radial,
    lambda: Complex,
    { centre, half }: Segment,
    size: number,
  ) {
    const inner = centre.sub(half);
    this.logHalf = centre.add(half).div(inner).log().div(2);
    const gap = radial.gap(lambda);
    const nodes = nodesOf(size);
    let [action, period] = [ZERO, ZERO];
    for (let j = 0; j < size; j++) {
      const weight = (1 - nodes[j]) * (1 + nodes[j]);
      const r = inner.mul(this.logHalf.mul(1 + nodes[j]).exp());
      this.radii.push(r);
      this.gaps.push(gap(r));
      const root = rootNear(this.gaps[j].div(weight), this.roots[j - 1] ?? ZERO);
      this.roots.push(root);
      action = action.add(root.mul(r).mul(weight));
      period = period.add(root.mul(r).reciprocal());
    }
    // For k = −1 and 0 the scheme is Gauss's rule. The branch is the one that makes the action positive.
    const sign = action.mul(this.logHalf).re < 0 ? -1 : 1;
    if (sign < 0) this.roots = this.roots.map((root) => root.neg());
    const factor = this.logHalf.mul((sign * Math.PI) / size);
    const root = Math.sqrt(radial.kinetic);
    this.action = action.mul(factor).div(root);
    this.slope = period.mul(factor).mul(lambda).mul(-root);
  }

  /** The terms of third and fifth order. Undefined if the samples are too few. */
  corrections(order: Order): Corrections | undefined {
    const { radial, gaps, radii, logHalf } = this;
    const size = gaps.length;
    let series = seriesOf(gaps, 8 * Number.EPSILON * (radial.energy + largest(gaps)));
    const { length } = series;
    if (length > size - 2 || length < 3) return undefined;
    // Everything is taken from one polynomial with its zeros at ±1: errors that are independent would not cancel.
    series[0] = series[1] = ZERO;
    for (let n = length - 1; n > 1; n--) series[n % 2] = series[n % 2].sub(series[n]);
    const nodes = nodesOf(size);
    const inverses = valuesOf(series, size).map((value, j) => new Complex((1 - nodes[j]) * (1 + nodes[j])).div(value));
    const period = inverses.map((value, j) => rootNear(value, this.roots[j].conj()));
    const degree = Math.max(length, seriesOf(period, 1e-8 * largest(period)).length);
    if (degree > size - 2) return undefined;
    if (order === 1) return { terms: [], degree, noise: 0 };

    // With d/dr = (d/dt)/(r·logHalf), these are (r·logHalf)ʲ times derivative j of E − U.
    const [first, second, third] = [0, 1, 2].map((j) => {
      const lean = logHalf.mul(j);
      series = derivativeOf(series).map((term, n) => term.sub(lean.mul(series[n])));
      return valuesOf(series, size);
    });
    const kernel = period.map((value, j) => value.mul(inverses[j]).div(radii[j]));
    const ofThird = kernel.map((value, j) => value.mul(second[j]));
    const integrals = [finitePart(1, ofThird, logHalf.reciprocal().mul(-thirdOrderFactor(radial.kinetic)))];
    if (order === 5) {
      const ofFifth = kernel.map((value, j) => {
        const numerator = second[j].mul(second[j]).mul(7).sub(first[j].mul(third[j]).mul(5));
        const rest = inverses[j].div(radii[j]);
        return numerator.mul(value).mul(rest).mul(rest);
      });
      integrals.push(finitePart(3, ofFifth, logHalf.pow(-3).mul(fifthOrderFactor(radial.kinetic))));
    }
    const noise = integrals.reduce((sum, { error }) => sum + error, 0);
    const isCoarse =
      integrals.some(({ isResolved }) => !isResolved) && noise > 1e-2 * integrals[integrals.length - 1].value.abs();
    return isCoarse ? undefined : { terms: integrals.map(({ value }) => value), degree, noise };
  }
}

/** factor·∫ F/(1 − t²)^(k+1/2) dt. The weights grow, so coefficients that are only rounding are left out. */
function finitePart(
  k: number,
  values: readonly Complex[],
  factor: Complex,
): { value: Complex; error: number; isResolved: boolean } {
  const floor = 2 * k * values.length * Number.EPSILON * largest(values);
  const series = seriesOf(values, floor);
  const { length } = series;
  const weights = twoPointWeights(k, length + 2);
  const sum = series.reduce((total, term, n) => total.add(term.mul(weights[n])), ZERO);
  const isResolved = length < values.length - 1;
  const tail = isResolved ? floor : largest(series.slice(-2));
  const error = tail * Math.abs(weights[length] + weights[length + 1]) * factor.abs();
  return { value: sum.mul(factor).div(-2), error, isResolved };
}
