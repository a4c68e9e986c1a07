// The step control and the switch between methods of Körner, Arnold and Döpfner (2022), section 3.
import { EigenwaveError } from "@eigenwave/core";
import { highOrderScheme } from "../high-order/march";
import { shortestStep, stepEnd } from "../march/route";
import { type Context, type Course, FINEST_TOLERANCE, type Scheme, StepLog, TooManySteps } from "../march/scheme";
import { norm, type Wave } from "../march/wave";
import type { Method, StepPair } from "./method";

export interface ControlOptions {
  /** Their Tol. With it, the march runs once and exactly as published. */
  readonly localTolerance?: number | undefined;
  readonly initialStep?: number | undefined;
  /** This many equal steps of the first method, with no control. */
  readonly steps?: number | undefined;
}

interface Trial {
  readonly method: Method;
  readonly wave: Wave;
  readonly estimate: number;
  readonly accepted: boolean;
  /** θ of eq. (3.2). */
  readonly factor: number;
}

export const MOST_STEPS = 1_000_000;
/** In radians, over the fifth root of the tolerance. Its estimate is about (step·k)⁵/780. */
const LONGEST_FEHLBERG_STEP = 4.5;
/** A WKB step costs ten of Fehlberg's. Unless run as published, one that keeps losing is tried once in so many. */
const RETRY = 64;
/** η: the absolute tolerance over the relative one. */
const ABSOLUTE_SHARE = 1e-2;

/**
 * The local estimates see neither what a long step passes over nor how errors add up, so the global error is measured:
 * it is the distance from a march of high order.
 */
export function lowOrderScheme(methods: readonly Method[], options: ControlOptions, context: Context): Scheme {
  const references = new WeakMap<Course, Wave[]>();
  /** The steps of the last march times the fifth root of its tolerance, from which those of a finer one follow. */
  const efforts = new WeakMap<Course, number>();
  const highOrder = highOrderScheme(context).at(10 * FINEST_TOLERANCE);
  const ideal = (course: Course): Wave[] => {
    const known = references.get(course);
    if (known !== undefined) return known;
    const log = new StepLog();
    const waves = highOrder(course, log);
    references.set(course, waves);
    // RKF45 alone must resolve the whole phase.
    if (methods.length === 1 && options.steps === undefined) efforts.set(course, log.phase / LONGEST_FEHLBERG_STEP);
    return waves;
  };
  return {
    ideal,
    at: (localTolerance) => (course, log) => {
      const reference = ideal(course);
      const fineness = localTolerance ** -0.2;
      if ((efforts.get(course) ?? 0) * fineness > MOST_STEPS) throw new TooManySteps(MOST_STEPS);
      const march = new LowOrderMarch(course, methods, options, localTolerance, log, context);
      const waves = options.steps === undefined ? march.controlled() : march.uniform(options.steps);
      efforts.set(course, march.stepCount / fineness);
      return waves.map((wave, j) => wave.measuredBy(reference[j]));
    },
    firstTolerance: (tolerance) => options.localTolerance ?? Math.min(Math.max(tolerance / 10, 1e-12), 1e-4),
    errorPower: 0.8,
    passes: options.localTolerance === undefined && options.steps === undefined ? 8 : 1,
  };
}

class LowOrderMarch {
  stepCount = 0;
  private readonly outputs: Wave[] = [];
  /** How many trials in a row have not gone to the first method. */
  private losses = 0;
  private x: number;
  private wave: Wave;

  constructor(
    private readonly course: Course,
    private readonly methods: readonly Method[],
    private readonly options: ControlOptions,
    private readonly tolerance: number,
    private readonly log: StepLog,
    private readonly context: Context,
  ) {
    this.x = course.route.from;
    this.wave = course.start;
  }

  controlled(): Wave[] {
    const { route } = this.course;
    let length = this.options.initialStep ?? Math.abs(route.to - route.from) / 100;
    let trials = 0;
    for (const stop of route.stops) {
      while (this.x !== stop.x) {
        const { x } = this;
        if (++trials > MOST_STEPS) throw new TooManySteps(MOST_STEPS, x);
        if (trials % 256 === 0) this.context.checkpoint();
        length = Math.max(Math.min(length, route.longestStep), shortestStep(x));
        const to = stepEnd(x, length, stop);
        const tried = Math.min(Math.abs(to - x), length);
        const best = this.bestTrial(to);
        if (best !== undefined && (best.accepted || tried <= shortestStep(x))) {
          this.take(best, to);
          // A step cut short by a stop says little about the next.
          length = Math.max(tried * best.factor, tried < length ? length : 0);
        } else {
          this.log.reject();
          length = tried * (best?.factor ?? 0.5);
        }
      }
    }
    return this.outputs;
  }

  uniform(steps: number): Wave[] {
    const { from, to } = this.course.route;
    for (let count = 1; count <= steps; count++) {
      const end = count === steps ? to : from + ((to - from) * count) / steps;
      const trial = this.trial(this.methods[0], end);
      if (trial === undefined) {
        throw new EigenwaveError("failed", `a WKB step needs a > 0, which fails between x = ${this.x} and ${end}`);
      }
      this.take(trial, end);
      this.context.checkpoint();
    }
    return this.outputs;
  }

  /** Of the accepted steps, or failing those of all, the one that proposes the longest next step. */
  private bestTrial(to: number): Trial | undefined {
    let best: Trial | undefined;
    const isSparing = this.options.localTolerance === undefined && this.losses > RETRY && this.losses % RETRY !== 0;
    for (const method of isSparing ? this.methods.slice(-1) : this.methods) {
      const trial = this.trial(method, to);
      if (trial === undefined) continue;
      if (best === undefined || (trial.accepted === best.accepted ? trial.factor > best.factor : trial.accepted)) {
        best = trial;
      }
    }
    this.losses = best?.method === this.methods[0] ? 0 : this.losses + 1;
    return best;
  }

  private stepOf(method: Method, to: number): StepPair | undefined {
    this.context.countEvaluations(method.expansions);
    return method.step(this.course.coefficient, this.x, to);
  }

  private trial(method: Method, to: number): Trial | undefined {
    const pair = this.stepOf(method, to);
    if (pair === undefined) return undefined;
    const { kept, other } = pair;
    const { re, im, slopeRe, slopeIm, logScale } = this.wave;
    const gap = (a: number, b: number): number => norm(a * re + b * slopeRe, a * im + b * slopeIm);
    const isPublished = this.options.localTolerance !== undefined;
    // As published, φ and φ′ count alike and so does an absolute error; both assume a scale.
    const weight = isPublished ? 1 : this.wavelength(to);
    const floor = isPublished ? ABSOLUTE_SHARE * Math.exp(-logScale) : 0;
    const size = floor + Math.max(gap(kept.a, kept.b), weight * gap(kept.c, kept.d));
    const distance = Math.max(
      gap(kept.a - other.a, kept.b - other.b),
      weight * gap(kept.c - other.c, kept.d - other.d),
    );
    const estimate = (distance === 0 ? 0 : distance / size) + (isPublished ? 0 : pair.phaseDoubt);
    if (!Number.isFinite(estimate)) return undefined;
    const factor = Math.max(0.5, Math.min(2, 0.9 * (this.tolerance / estimate) ** (1 / (method.order + 1))));
    return { method, wave: this.wave.across(kept), estimate, accepted: estimate <= this.tolerance, factor };
  }

  /** Over 2π, and at most the whole route. */
  private wavelength(to: number): number {
    const { coefficient, route } = this.course;
    const middle = (this.x + to) / 2;
    const q = coefficient.at(middle, to - this.x);
    return Math.min(1 / Math.sqrt(Math.abs(q)), Math.abs(route.to - route.from));
  }

  /** A point inside the step gets a shorter step of its own, so that the points do not change the mesh. */
  private take({ method, wave, estimate }: Trial, to: number): void {
    const { x, outputs } = this;
    const { points } = this.course;
    while (outputs.length < points.length && (to - points[outputs.length]) * (to - x) >= 0) {
      const point = points[outputs.length];
      const partial = point === to || point === x ? undefined : this.stepOf(method, point);
      outputs.push(partial ? this.wave.across(partial.kept) : point === to ? wave : this.wave);
    }
    this.stepCount++;
    this.log.accept(x, to, method.name, estimate);
    this.x = to;
    this.wave = wave;
  }
}
