// Phase integrals on the real line. Where one expansion cannot cover the well, the turning points get one each and the
// middle goes to the adaptive integrator, as Luppi (1987) suggests in section 5. Where rounding limits it, fits that
// reach beyond the well take over.
import { Complex } from "@eigenwave/math";
import { integrate } from "../adaptive/integrate";
import { type Estimate, type Integrand, spacing } from "../adaptive/pass";
import { checkedTolerances, requireFinite } from "../checks";
import { expand } from "./expansion";
import { derivativeFactor, type PhaseIntegral, type PhaseOptions, type Plan, planOf } from "./request";
import { wideFitIntegrals } from "./wide-fit";

export interface RealPhaseOptions extends PhaseOptions {
  readonly potential: Integrand;
  readonly energy: number;
  /** 1 by default. */
  readonly f?: Integrand;
  /** Jumps, kinks and singularities of the potential and of f. */
  readonly breakpoints?: readonly number[];
  /** Points on their narrow peaks and steps, which sampling could step over. */
  readonly landmarks?: readonly number[];
  /** Where both are defined; high orders gain from values outside the well. The whole line by default. */
  readonly range?: readonly [from: number, to: number];
  /** Called now and then; may throw to cancel. */
  readonly checkpoint?: () => void;
}

/** The ends of a classically allowed interval. */
export interface Well {
  readonly turningPoints: readonly [left: number, right: number];
  /** For each end, whether U jumps past the energy there, so that E − U does not vanish. Neither by default. */
  readonly walls?: readonly [left: boolean, right: boolean];
}

/** The potential is above the energy at a point between the supposed turning points. */
export class ForbiddenPointError extends RangeError {
  readonly x: number;

  constructor(x: number) {
    super(`the potential reaches the energy at x = ${x}, inside the interval`);
    this.x = x;
  }
}

const FEWEST_INTERVALS = 16;
const MOST_WHOLE_INTERVALS = 128;
const MOST_END_INTERVALS = 64;
const MAX_SHRINKINGS = 200;
const FINEST_TOLERANCE = 1e-13;
const NOTHING: Estimate = { value: 0, error: 0 };

/** The finite part of ∫ f/(E − U)^(k+1/2) dx between two turning points. */
export function phaseIntegral(options: RealPhaseOptions & Well): PhaseIntegral {
  const [left, right] = options.turningPoints;
  if (!(left < right)) throw new RangeError(`the turning points must rise, but are ${left} and ${right}`);
  const [leftWall, rightWall] = options.walls ?? [false, false];
  return new Stretch(options, left, right).integrate(!leftWall, !rightWall, 1);
}

/** The same from a regular point to a turning point; as for any integral, going left changes the sign. */
export function onePointIntegral(
  options: RealPhaseOptions & { readonly from: number; readonly turningPoint: number },
): PhaseIntegral {
  const { from, turningPoint } = options;
  if (from === turningPoint) throw new RangeError(`from must differ from the turning point, ${turningPoint}`);
  const rising = from < turningPoint;
  const stretch = new Stretch(options, Math.min(from, turningPoint), Math.max(from, turningPoint));
  return stretch.integrate(!rising, rising, rising ? 1 : -1);
}

class Stretch {
  private readonly options: RealPhaseOptions;
  private readonly left: number;
  private readonly right: number;
  private readonly plan: Plan;
  private readonly breakpoints: readonly number[];
  private evaluations = 0;

  constructor(options: RealPhaseOptions, left: number, right: number) {
    requireFinite("the energy", options.energy);
    requireFinite("the length of the interval", right - left);
    this.options = options;
    this.left = left;
    this.right = right;
    this.plan = planOf(options, FEWEST_INTERVALS, MOST_WHOLE_INTERVALS);
    this.breakpoints = (options.breakpoints ?? []).filter((x) => Math.min(x - left, right - x) > 16 * spacing(x));
  }

  integrate(turnsLeft: boolean, turnsRight: boolean, sign: number): PhaseIntegral {
    const { plan } = this;
    const integrals =
      this.options.intervals === undefined ? this.best(turnsLeft, turnsRight) : this.whole(turnsLeft, turnsRight);
    const [{ value, error }, ...derivatives] = integrals.map((integral, j) => {
      const factor = sign * derivativeFactor(this.options.k, j);
      return { value: factor * integral.value, error: Math.abs(factor) * integral.error };
    });
    return {
      value,
      error,
      converged: error <= plan.allowed(Math.abs(value)),
      derivatives,
      evaluations: this.evaluations,
    };
  }

  /** Tries the cheapest way first. */
  private best(turnsLeft: boolean, turnsRight: boolean): readonly Estimate[] {
    if (this.breakpoints.length > 0 || !turnsLeft || !turnsRight) return this.inPieces(turnsLeft, turnsRight);
    const whole = this.expansion(this.left, this.right, 2, this.plan);
    if (this.suffice(whole.integrals)) return whole.integrals;
    const widened = whole.resolved ? this.widened(whole.integrals) : undefined;
    if (widened && (this.suffice(widened) || widened[0].error < whole.integrals[0].error / 10)) return widened;
    const pieces = this.inPieces(true, true);
    return widened || whole.integrals.every(isSharp) ? better(widened ?? whole.integrals, pieces) : pieces;
  }

  private suffice(integrals: readonly Estimate[]): boolean {
    return integrals.every(({ value, error }) => error <= this.plan.allowed(Math.abs(value)));
  }

  private whole(turnsLeft: boolean, turnsRight: boolean): readonly Estimate[] {
    if (!turnsLeft && !turnsRight) throw new RangeError("an expansion needs a turning point, but both ends are walls");
    const [start, end] = turnsRight ? [this.left, this.right] : [this.right, this.left];
    return this.expansion(start, end, turnsLeft && turnsRight ? 2 : 1, this.plan).integrals;
  }

  /** Improves on integrals that only rounding limits, with ever wider fits for as long as these gain. */
  private widened(integrals: readonly Estimate[]): readonly Estimate[] {
    const { energy, potential, f = () => 1, landmarks = [], range = [-Infinity, Infinity] } = this.options;
    const { left, right } = this;
    const gap = (x: number): number => {
      this.evaluations++;
      return energy - potential(x);
    };
    const request = {
      gap,
      f,
      energySize: Math.abs(energy),
      turningPoints: [left, right] as const,
      orders: this.plan.orders,
      landmarks,
    };
    const room = (2 * Math.min(left - range[0], range[1] - right)) / (right - left);
    let best = integrals;
    for (let excess = 0.1, idle = 0; excess < Math.min(room, 1e8) && idle < 2 && !this.suffice(best); excess *= 3) {
      const wider = wideFitIntegrals(request, 1 + excess);
      if (!wider) break;
      idle = wider.some(({ error }, j) => error < best[j].error) ? 0 : idle + 1;
      best = better(best, wider);
    }
    return best;
  }

  private gap(x: number): number {
    this.evaluations++;
    const gap = this.options.energy - this.options.potential(x);
    // Next to a turning point the sign is a matter of rounding.
    if (gap < 0 && Math.min(x - this.left, this.right - x) > 1e-6 * (this.right - this.left) + 16 * spacing(x)) {
      if (gap < -16 * spacing(this.options.energy)) throw new ForbiddenPointError(x);
    }
    return gap;
  }

  /** The integrals over the interval between `start` and the turning point `end`. */
  private expansion(
    start: number,
    end: number,
    turningPoints: 1 | 2,
    plan: Plan,
  ): { integrals: Estimate[]; resolved: boolean } {
    const { energy, f = () => 1, landmarks = [], checkpoint } = this.options;
    checkpoint?.();
    const { integrals, resolved } = expand({
      ...plan,
      path: { start: new Complex(start), end: new Complex(end), turningPoints },
      gap: ({ re }) => new Complex(this.gap(re)),
      f: ({ re }) => new Complex(f(re)),
      energySize: Math.abs(energy),
      landmarks: [...landmarks, ...this.breakpoints]
        .map((x) => (2 * (x - start)) / (end - start) - 1)
        .filter((t) => Math.abs(t) < 1),
    });
    const real = integrals.map(({ value, error }) => {
      // The estimate is of first order in what the fits miss, and holds only while that is small.
      const rough = !resolved && error > 1e-2 * value.abs() ? value.abs() : 0;
      return { value: Math.sign(end - start) * value.re, error: error + Math.abs(value.im) + rough };
    });
    return { integrals: real, resolved };
  }

  private inPieces(turnsLeft: boolean, turnsRight: boolean): Estimate[] {
    const { left, right, breakpoints } = this;
    const reach = (right - left) / (turnsLeft && turnsRight ? 2 : 1);
    const ends = [
      turnsLeft
        ? this.endPiece(
            left,
            breakpoints.reduce((a, b) => Math.min(a, b), left + reach),
          )
        : undefined,
      turnsRight
        ? this.endPiece(
            right,
            breakpoints.reduce((a, b) => Math.max(a, b), right - reach),
          )
        : undefined,
    ];
    return this.plan.orders.map((k, j) => {
      const outer = ends.map((end) => end?.integrals[j] ?? NOTHING).reduce(sum);
      const middle = (tolerance: number): Estimate =>
        this.middle(k, ends[0]?.start ?? left, ends[1]?.start ?? right, tolerance);
      const first = middle(Math.max(checkedTolerances(this.options).tolerance, FINEST_TOLERANCE) / 4);
      // For k > 0 the pieces cancel, so the middle may need more digits than the whole.
      const spoils = first.error > outer.error && !this.suffice([sum(outer, first)]);
      return sum(outer, spoils && k > 0 ? better([first], [middle(FINEST_TOLERANCE)])[0] : first);
    });
  }

  /** Shrinks the piece next to a turning point until one expansion resolves it; a shorter one would only be noisier. */
  private endPiece(turningPoint: number, limit: number): { start: number; integrals: Estimate[] } {
    const plan = { ...this.plan, mostIntervals: MOST_END_INTERVALS, allowed: (size: number) => Number.EPSILON * size };
    // The limit itself may be a jump or a singularity.
    let length = 0.95 * (limit - turningPoint);
    let best: { start: number; integrals: Estimate[] } | undefined;
    for (let count = 0; count < MAX_SHRINKINGS; count++, length /= 3) {
      const start = turningPoint + length;
      const { integrals, resolved } = this.expansion(start, turningPoint, 1, plan);
      const { value, error } = integrals[integrals.length - 1];
      const leading = best?.integrals[integrals.length - 1];
      const improved = !leading || error < leading.error || !isSharp(leading);
      if (improved) best = { start, integrals };
      if (resolved && isSharp({ value, error }) && (!improved || error <= 1e-13 * Math.abs(value))) break;
      if (error === 0 || Math.abs(length) < 1e4 * spacing(turningPoint)) break;
    }
    return best as { start: number; integrals: Estimate[] };
  }

  private middle(k: number, from: number, to: number, tolerance: number): Estimate {
    const { f = () => 1, landmarks, checkpoint } = this.options;
    const integrand = (x: number): number => f(x) * this.gap(x) ** -(k + 0.5);
    const settings = { tolerance, breakpoints: this.breakpoints, landmarks, checkpoint, maxEvaluations: 5e5 };
    return integrate(integrand, from, to, settings);
  }
}

function sum(a: Estimate, b: Estimate): Estimate {
  return { value: a.value + b.value, error: a.error + b.error };
}

/** A fit too coarse to see a turning point can claim a small error, but not a small relative one. */
function isSharp({ value, error }: Estimate): boolean {
  return error <= 1e-3 * Math.abs(value);
}

/** The more accurate of each two estimates. If they contradict each other, their distance is its error. */
function better(first: readonly Estimate[], second: readonly Estimate[]): Estimate[] {
  return first.map((a, j) => {
    const b = second[j];
    const best = a.error < b.error ? a : b;
    const distance = Math.abs(a.value - b.value);
    return distance > 2 * (a.error + b.error) ? { value: best.value, error: distance + a.error + b.error } : best;
  });
}
