// The phase Θ(λ) = −arg ψ₁(π, λ), followed continuously from x = 0. The zeros of ψ₁(π, ·) are −iμ for the positive
// eigenvalues μ of a self-adjoint problem, so Θ = Σ atan(λ/μ) rises, and Im ψ₁(π) = 0 for the n-th time at Θ = nπ.
import type { Collocation, State } from "./collocation";
import type { Equation, Side } from "./equation";
import type { Grid, Shooting } from "./grid";

/** Steps in the order of the march, with the coefficients at their nodes. */
interface Path {
  readonly widths: Float64Array;
  readonly diffusion: Float64Array;
  readonly drift: Float64Array;
}

export class Shooter {
  readonly steps: number;
  private readonly left: Path;
  private readonly right: Path;
  private readonly driftAtZero: number;

  constructor(
    equation: Equation,
    grid: Grid,
    private readonly method: Collocation,
    private readonly shooting: Shooting,
    private readonly checkpoint: () => void,
  ) {
    this.left = pathOf(equation.left, grid.left, 1, method);
    this.right = pathOf(equation.right, shooting === "forward" ? grid.right.toReversed() : grid.right, -1, method);
    this.steps = this.left.widths.length + this.right.widths.length;
    this.driftAtZero = equation.left.drift(0);
  }

  phase(lambda: number): number {
    this.checkpoint();
    const regular: State = { yRe: 1, yIm: 0, uRe: this.driftAtZero, uIm: 0 };
    const leftAngle = this.march(this.left, regular, lambda, 0);
    if (this.right.widths.length === 0) return -leftAngle;
    if (this.shooting === "forward") {
      // The flux reaches its limit at π, a real multiple of y's, however slowly y does.
      const angle = this.march(this.right, regular, lambda, leftAngle);
      const { re, im } = fluxRatio(regular);
      return -(angle + Math.atan2(im, re));
    }
    // Eq. (49): the Wronskian is the product of the two y and the difference of their u/y, which keeps to one half plane.
    const vanishing: State = { yRe: 1, yIm: 0, uRe: 0, uIm: 0 };
    const rightAngle = this.march(this.right, vanishing, lambda, 0);
    const [inner, outer] = [fluxRatio(regular), fluxRatio(vanishing)];
    return -(leftAngle + rightAngle + Math.atan2(inner.im - outer.im, inner.re - outer.re));
  }

  /** Returns arg y, continued from `angle`. The state is kept at |y| = 1. */
  private march({ widths, diffusion, drift }: Path, state: State, lambda: number, angle: number): number {
    const { method } = this;
    let continued = angle;
    for (let n = 0; n < widths.length; n++) {
      method.step(state, lambda, widths[n], diffusion, drift, n * method.stages);
      const principal = Math.atan2(state.yIm, state.yRe);
      continued = principal + 2 * Math.PI * Math.round((continued - principal) / (2 * Math.PI));
      const size = Math.sqrt(state.yRe * state.yRe + state.yIm * state.yIm);
      state.yRe /= size;
      state.yIm /= size;
      state.uRe /= size;
      state.uIm /= size;
    }
    return continued;
  }
}

/** u/y, for |y| = 1. */
function fluxRatio({ yRe, yIm, uRe, uIm }: State): { re: number; im: number } {
  return { re: uRe * yRe + uIm * yIm, im: uIm * yRe - uRe * yIm };
}

/** `orientation` is dx over the change of distance. */
function pathOf(side: Side, edges: readonly number[], orientation: number, { nodes, stages }: Collocation): Path {
  const widths = Float64Array.from(edges.slice(1), (edge, n) => orientation * (edge - edges[n]));
  const places = new Float64Array(widths.length * stages).map((_, at) => {
    const n = Math.floor(at / stages);
    return edges[n] + nodes[at % stages] * (edges[n + 1] - edges[n]);
  });
  return { widths, diffusion: places.map(side.diffusion), drift: places.map(side.drift) };
}
