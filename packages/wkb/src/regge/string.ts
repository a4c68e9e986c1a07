// One string of poles, followed in its quantum number from the point where its turning points coincide.
import { EigenwaveError } from "@eigenwave/core";
import { Complex } from "@eigenwave/math";
import { findComplexTurningPoint } from "@eigenwave/quadrature";
import type { Order } from "../phase-terms";
import { type Corrections, Phase, type Segment } from "./phase";
import { type Radial, rootNear, slopes } from "./radial";

export interface Root extends Segment {
  readonly lambda: Complex;
}

/** λ, the centre and the square of `half` are all analytic in n, which need not be whole or real. */
interface State extends Root {
  readonly n: Complex;
}

export interface Pole extends Root {
  /** The derivative of the phase by λ. */
  readonly slope: Complex;
  /** The last term of the condition, and what the quadrature and the iteration leave, as phases. */
  readonly lastTerm: number;
  readonly residual: number;
  /** The degree of the polynomials that resolve the integrands; Infinity if none did. */
  readonly degree: number;
}

const FEWEST_SAMPLES = 16;
const MOST_SAMPLES = 512;
const MOST_STRIDES = 2000;
const SHORTEST_STRIDE = 1e-4;
const MOST_ITERATIONS = 8;
/** Im n on the way past the top of a barrier. This side takes the outer turning point into the upper half plane. */
const DETOUR = 0.4;
/** The Im n at which such a string may stop, in order of preference. */
const LANDINGS = [0, 0.05, 0.12, 0.25, DETOUR];

export class PoleString {
  private before: State;
  private current: State;
  private stride = 0.5;
  private samples = FEWEST_SAMPLES;
  /** What the higher orders added to the last pole's λ. */
  private shift = new Complex(0);
  /** A string on the real axis meets the top of the barrier, and gets past it only off the axis. */
  private readonly isReal: boolean;
  /** Its last two states there, from which it goes on. */
  private detour: [State, State] | undefined;

  /** `sign` picks one of the two strings that leave the origin. */
  constructor(
    private radial: Radial,
    origin: Complex,
    sign: number,
    private readonly checkpoint: () => void,
  ) {
    const { kinetic, energy } = radial;
    const square = origin.mul(origin);
    const lambda = radial.potential(origin).neg().add(energy).mul(square).div(kinetic).add(0.25).sqrt();
    // The harmonic approximation gives the direction in which the string starts.
    const stiffness = slopes(radial.gap(lambda), origin)[1].div(-2);
    const lift = 1e-3;
    const depth = stiffness
      .mul(kinetic)
      .sqrt()
      .mul(2 * lift * sign);
    const half = rootNear(depth.div(stiffness), origin);
    this.isReal = Math.abs(origin.arg()) < 0.02;
    this.before = { n: new Complex(-0.5), lambda, centre: origin, half: new Complex(0) };
    const shifted = lambda.sub(depth.mul(square).div(lambda.mul(2 * kinetic)));
    this.current = { n: new Complex(lift - 0.5), lambda: shifted, centre: origin, half };
  }

  /** How fast Im l rises at the start. */
  get rise(): number {
    return this.current.lambda.im - this.before.lambda.im;
  }

  /**
   * Roughly, and to first order. Ask for rising n. Throws if the string is lost on the way. At the top of a barrier a
   * third turning point may be in the way of a real string, so after the root itself come stand-ins off the axis.
   */
  *approaches(n: number): Generator<Root> {
    const arrives = (re: number, im: number): boolean => this.follow(new Complex(re, im));
    if (!this.isReal) {
      yield arrives(n, 0) ? this.current : this.lost();
      return;
    }
    if (this.detour === undefined) arrives(-0.25, DETOUR);
    else [this.before, this.current] = this.detour;
    if (!arrives(n, DETOUR)) this.lost();
    const detour: [State, State] = [this.before, this.current];
    this.detour = detour;
    for (const height of LANDINGS) {
      [this.before, this.current] = detour;
      if (arrives(n, height)) yield this.current;
    }
  }

  /** From the latest approach. */
  pole(order: Order): Pole {
    if (this.current.n.im !== 0) return this.unresolved();
    return this.polish(order) ?? this.polish(1) ?? this.unresolved();
  }

  private lost(): never {
    throw new EigenwaveError("failed", `the two turning points are lost beyond n = ${this.current.n.re.toFixed(1)}`);
  }

  /** Goes on in an equation that differs only a little. */
  switchTo(radial: Radial): void {
    this.radial = radial;
  }

  /** Stays where it was, and returns false, if it cannot get there. */
  private follow(target: Complex): boolean {
    const { before, current, stride } = this;
    for (let count = 0; count < MOST_STRIDES && this.stride > SHORTEST_STRIDE; count++) {
      const rest = target.sub(this.current.n);
      if (rest.abs() === 0) return true;
      this.checkpoint();
      // A sliver of a stride would spoil the next extrapolation.
      const isLast = rest.abs() < 1.2 * this.stride;
      const length = isLast ? rest.abs() : this.stride;
      const next = this.advance(isLast ? target : this.current.n.add(rest.mul(length / rest.abs())), isLast);
      this.stride = next ? Math.max(this.stride, 2 * length) : length / 3;
      if (next) [this.before, this.current] = [this.current, next];
    }
    [this.before, this.current, this.stride] = [before, current, stride];
    return false;
  }

  /** Extrapolates to n, and corrects by the condition of first order. Undefined if that is too far to be sure of. */
  private advance(n: Complex, isLast: boolean): State | undefined {
    const { before, current } = this;
    const ratio = n.sub(current.n).div(current.n.sub(before.n));
    const onwards = (from: Complex, to: Complex): Complex => to.add(to.sub(from).mul(ratio));
    const half = rootNear(onwards(before.half.pow(2), current.half.pow(2)), current.half);
    const foreseen = { centre: onwards(before.centre, current.centre), half };
    let lambda = onwards(before.lambda, current.lambda);
    let segment: Segment | undefined = foreseen;
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      segment = this.turningPoints(lambda, segment);
      if (segment === undefined || !isNear(segment, foreseen)) return undefined;
      const { action, slope } = new Phase(this.radial, lambda, segment, this.samples);
      const mismatch = action.sub(n.add(0.5).mul(Math.PI));
      const share = mismatch.abs() / action.abs();
      if (!(share < 0.3)) return undefined;
      lambda = lambda.sub(mismatch.div(slope));
      if (share < 2e-3 && (!isLast || mismatch.abs() < 0.02)) return { n, lambda, ...segment };
    }
    return undefined;
  }

  /** Undefined if the samples cannot resolve the path, or the higher terms are no small correction. */
  private polish(order: Order): Pole | undefined {
    const { current } = this;
    let lambda = order === 1 ? current.lambda : current.lambda.add(this.shift);
    let segment: Segment | undefined = current;
    let pole: Pole | undefined;
    for (let count = 0; count < MOST_ITERATIONS; count++) {
      segment = this.turningPoints(lambda, segment);
      if (segment === undefined || !isNear(segment, current)) return undefined;
      const resolved = this.resolve(lambda, segment, order);
      if (resolved === undefined || resolved.terms.some((term) => !(term.abs() < 0.5))) return undefined;
      const { phase, terms, degree, noise } = resolved;
      const correction = terms.reduce((sum, term) => sum.add(term), new Complex(0));
      const mismatch = phase.action.add(correction).sub((current.n.re + 0.5) * Math.PI);
      const lastTerm = terms.at(-1)?.abs() ?? 0;
      // The slope leaves out the higher terms, and the step is of first order.
      const residual = mismatch.abs() * Math.min(1, correction.abs() + mismatch.abs());
      lambda = lambda.sub(mismatch.div(phase.slope));
      this.shift = correction.div(phase.slope).neg();
      pole = { ...segment, lambda, slope: phase.slope, lastTerm, residual: residual + noise, degree };
      if (residual <= 1e-2 * lastTerm + noise + Number.EPSILON * lambda.mul(phase.slope).abs()) break;
    }
    return pole;
  }

  private resolve(lambda: Complex, segment: Segment, order: Order): (Corrections & { phase: Phase }) | undefined {
    for (let samples = this.samples; samples <= MOST_SAMPLES; samples = 8 * Math.ceil(samples / 6)) {
      const phase = new Phase(this.radial, lambda, segment, samples);
      const corrections = phase.corrections(order);
      if (corrections === undefined) continue;
      this.samples = corrections.degree < samples / 3 ? Math.max(samples - 8, FEWEST_SAMPLES) : samples;
      return { phase, ...corrections };
    }
    return undefined;
  }

  private unresolved(): Pole {
    const { current } = this;
    const { slope } = new Phase(this.radial, current.lambda, current, this.samples);
    return { ...current, slope, lastTerm: 0, residual: Math.PI * current.n.im, degree: Infinity };
  }

  private turningPoints(lambda: Complex, { centre, half }: Segment): Segment | undefined {
    const gap = this.radial.gap(lambda);
    try {
      const [inner, outer] = [centre.sub(half), centre.add(half)].map((r) => findComplexTurningPoint(gap, 0, r));
      return { centre: inner.add(outer).div(2), half: outer.sub(inner).div(2) };
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

/** Whether the turning points are surely the same two. */
function isNear(found: Segment, foreseen: Segment): boolean {
  return [-1, 1].every((side) => {
    const [here, there] = [found, foreseen].map(({ centre, half }) => centre.add(half.mul(side)));
    return here.sub(there).abs() < Math.min(0.3 * found.half.abs(), 0.06 * here.abs());
  });
}
