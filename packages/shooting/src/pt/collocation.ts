// The collocation Runge–Kutta methods of section 4, at the zeros of a Chebyshev polynomial, and one step of them.
import { chebyshevPoints, gaussLegendre } from "@eigenwave/quadrature";

/** y and the flux u. */
export interface State {
  yRe: number;
  yIm: number;
  uRe: number;
  uIm: number;
}

export class Collocation {
  /** The abscissae c, in (0, 1). */
  readonly nodes: Float64Array;
  readonly order: number;
  /** Butcher's A by rows, and b. */
  private readonly integrals: Float64Array;
  private readonly weights: Float64Array;
  /** A⁻¹ and bᵀA⁻¹: the slopes at the nodes, and the value at 1, of a polynomial that is 0 at 0. */
  private readonly slopes: Float64Array;
  private readonly endWeights: Float64Array;
  /** The stage equations by rows, each with its right-hand side. */
  private readonly re: Float64Array;
  private readonly im: Float64Array;

  constructor(readonly stages: number) {
    const nodes = chebyshevPoints(stages, "zeros").map((t) => (1 + t) / 2);
    const basis = (j: number, t: number): number =>
      nodes.reduce((product, node, k) => (k === j ? product : (product * (t - node)) / (nodes[j] - node)), 1);
    const rule = gaussLegendre(stages);
    const integral = (j: number, to: number): number =>
      (to / 2) * rule.weights.reduce((sum, weight, k) => sum + weight * basis(j, (to * (1 + rule.nodes[k])) / 2), 0);
    const spread = nodes.map((own) => nodes.reduce((product, node) => product * (own - node || 1), own));
    const slope = (i: number, j: number): number =>
      i === j
        ? nodes.reduce((sum, node, k) => (k === i ? sum : sum + 1 / (nodes[i] - node)), 1 / nodes[i])
        : spread[i] / spread[j] / (nodes[i] - nodes[j]);
    const matrix = (entry: (i: number, j: number) => number): Float64Array =>
      Float64Array.from({ length: stages * stages }, (_, at) => entry(Math.floor(at / stages), at % stages));
    this.nodes = nodes;
    this.order = stages + (stages % 2);
    this.integrals = matrix((i, j) => integral(j, nodes[i]));
    this.weights = nodes.map((_, j) => integral(j, 1));
    this.slopes = matrix(slope);
    this.endWeights = nodes.map((node, j) => basis(j, 1) / node);
    this.re = new Float64Array(stages * (stages + 1));
    this.im = new Float64Array(stages * (stages + 1));
  }

  /**
   * Advances `state` by h, with the coefficients at the nodes from `offset` on. With the flux eliminated, eqs. (15) and
   * (16) are (diffusion·A⁻¹ + h·drift + iλh²·A)·Z = h·(u − drift·y − iλh·c·y) for the stages' increments Z of y.
   */
  step(state: State, lambda: number, h: number, diffusion: Float64Array, drift: Float64Array, offset: number): void {
    const { stages, nodes, integrals, slopes, weights, endWeights, re, im } = this;
    const { yRe, yIm, uRe, uIm } = state;
    const turn = lambda * h;
    for (let i = 0; i < stages; i++) {
      const row = i * (stages + 1);
      // Rows of like size, for the choice of pivots.
      const scale = 1 / (diffusion[offset + i] + Math.abs(h) * (Math.abs(drift[offset + i]) + Math.abs(turn)));
      const reach = h * scale;
      for (let j = 0; j < stages; j++) {
        re[row + j] = scale * diffusion[offset + i] * slopes[i * stages + j];
        im[row + j] = reach * turn * integrals[i * stages + j];
      }
      re[row + i] += reach * drift[offset + i];
      re[row + stages] = reach * (uRe - drift[offset + i] * yRe + turn * nodes[i] * yIm);
      im[row + stages] = reach * (uIm - drift[offset + i] * yIm - turn * nodes[i] * yRe);
    }
    solveInPlace(re, im, stages);
    let [meanRe, meanIm, gainRe, gainIm] = [0, 0, 0, 0];
    for (let j = 0, at = stages; j < stages; j++, at += stages + 1) {
      meanRe += weights[j] * re[at];
      meanIm += weights[j] * im[at];
      gainRe += endWeights[j] * re[at];
      gainIm += endWeights[j] * im[at];
    }
    state.yRe = yRe + gainRe;
    state.yIm = yIm + gainIm;
    state.uRe = uRe + turn * (yIm + meanIm);
    state.uIm = uIm - turn * (yRe + meanRe);
  }
}

/** Gaussian elimination with row pivoting on n complex rows of n + 1 entries. The last column becomes the solution. */
function solveInPlace(re: Float64Array, im: Float64Array, n: number): void {
  const width = n + 1;
  for (let k = 0; k < n; k++) {
    const top = k * width;
    let pivot = top;
    let largest = 0;
    for (let row = top; row < n * width; row += width) {
      const size = re[row + k] * re[row + k] + im[row + k] * im[row + k];
      if (size > largest) {
        largest = size;
        pivot = row;
      }
    }
    const inverseRe = re[pivot + k] / largest;
    const inverseIm = -im[pivot + k] / largest;
    for (let j = k; j < width; j++) {
      const entryRe = re[pivot + j];
      const entryIm = im[pivot + j];
      re[pivot + j] = re[top + j];
      im[pivot + j] = im[top + j];
      re[top + j] = entryRe * inverseRe - entryIm * inverseIm;
      im[top + j] = entryRe * inverseIm + entryIm * inverseRe;
    }
    for (let row = top + width; row < n * width; row += width) eliminate(re, im, row, top, k, k + 1, width);
  }
  for (let k = n - 1; k > 0; k--) {
    for (let row = 0; row < k * width; row += width) eliminate(re, im, row, k * width, k, n, width);
  }
}

/** Takes from the columns `from` to `to` of a row its entry in column k times the row `top`. */
function eliminate(
  re: Float64Array,
  im: Float64Array,
  row: number,
  top: number,
  k: number,
  from: number,
  to: number,
): void {
  const factorRe = re[row + k];
  const factorIm = im[row + k];
  for (let j = from; j < to; j++) {
    re[row + j] -= factorRe * re[top + j] - factorIm * im[top + j];
    im[row + j] -= factorRe * im[top + j] + factorIm * re[top + j];
  }
}
