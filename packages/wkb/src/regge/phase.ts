// The terms of the quantisation condition between two complex turning points. All of them come from one set of samples,
// at the zeros of a Chebyshev polynomial, and from the weight integrals of Luppi (1987). The path is straight in log r,
// which moves the singularity at r = 0 out of the way.
import { Complex } from "@eigenwave/math";
import {
  chebyshevCoefficients,
  chebyshevPoints,
  chebyshevValues,
  differentiateChebyshev,
  twoPointWeights,
} from "@eigenwave/quadrature";
import { fifthOrderFactor, type Order, thirdOrderFactor } from "../phase-terms";
import { type Radial, rootNear } from "./radial";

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

/** A Chebyshev series with its real and imaginary parts apart. */
type Series = readonly [re: Float64Array, im: Float64Array];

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
    let series = seriesOf(gaps);
    const length = lengthAbove(series, 8 * Number.EPSILON * (radial.energy + largest(gaps)));
    if (length > size - 2) return undefined;
    // Everything is taken from one polynomial with its zeros at ±1: errors that are independent would not cancel.
    for (const part of series) {
      part.fill(0, length);
      for (const parity of [0, 1])
        part[parity] -= part.reduce((sum, term, n) => (n % 2 === parity ? sum + term : sum), 0);
    }
    const nodes = nodesOf(size);
    const inverses = valuesOf(series).map((value, j) => new Complex((1 - nodes[j]) * (1 + nodes[j])).div(value));
    const period = inverses.map((value, j) => rootNear(value, this.roots[j].conj()));
    const degree = Math.max(length, lengthAbove(seriesOf(period), 1e-8 * largest(period)));
    if (degree > size - 2) return undefined;
    if (order === 1) return { terms: [], degree, noise: 0 };

    // With d/dr = (d/dt)/(r·logHalf), these are (r·logHalf)ʲ times derivative j of E − U.
    const [first, second, third] = [0, 1, 2].map((j) => {
      const [re, im] = series.map((part) => differentiateChebyshev(part));
      const lean = logHalf.mul(j);
      for (let n = 0; n < length; n++) {
        re[n] -= lean.re * series[0][n] - lean.im * series[1][n];
        im[n] -= lean.re * series[1][n] + lean.im * series[0][n];
      }
      series = [re, im];
      return valuesOf(series);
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
  const series = seriesOf(values);
  const size = values.length;
  const floor = 2 * k * size * Number.EPSILON * largest(values);
  const length = lengthAbove(series, floor);
  const weights = twoPointWeights(k, length + 2);
  const [re, im] = series.map((part) => part.subarray(0, length).reduce((sum, term, n) => sum + term * weights[n], 0));
  const isResolved = length < size - 1;
  const tail = isResolved ? floor : largest([size - 2, size - 1].map((n) => new Complex(series[0][n], series[1][n])));
  const error = tail * Math.abs(weights[length] + weights[length + 1]) * factor.abs();
  return { value: new Complex(-re / 2, -im / 2).mul(factor), error, isResolved };
}

const nodesBySize = new Map<number, Float64Array>();

export function nodesOf(size: number): Float64Array {
  const nodes = nodesBySize.get(size) ?? chebyshevPoints(size, "zeros");
  nodesBySize.set(size, nodes);
  return nodes;
}

export function seriesOf(values: readonly Complex[]): Series {
  const [re, im] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let j = 0; j < values.length; j++) {
    re[j] = values[j].re;
    im[j] = values[j].im;
  }
  return [chebyshevCoefficients(re, "zeros"), chebyshevCoefficients(im, "zeros")];
}

function valuesOf(series: Series): Complex[] {
  const [re, im] = series.map((part) => chebyshevValues(part, "zeros"));
  const values: Complex[] = [];
  for (let j = 0; j < re.length; j++) values.push(new Complex(re[j], im[j]));
  return values;
}

export function lengthAbove([re, im]: Series, floor: number): number {
  let length = re.length;
  while (length > 0 && Math.abs(re[length - 1]) + Math.abs(im[length - 1]) <= floor) length--;
  return length;
}

/** To within a factor of √2. */
export function largest(values: readonly Complex[]): number {
  return values.reduce((most, { re, im }) => Math.max(most, Math.abs(re) + Math.abs(im)), 0);
}
