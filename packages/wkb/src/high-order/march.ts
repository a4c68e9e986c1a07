// Marching with steps of high order: WKB steps wherever their series converges to the tolerance, else power series.
import { EigenwaveError } from "@eigenwave/core";
import { shortestStep, stepEnd } from "../march/route";
import { type Context, type Course, FINEST_TOLERANCE, type Scheme, type StepLog, TooManySteps } from "../march/scheme";
import { IDENTITY, norm, type Wave } from "../march/wave";
import { CENTRE, DEGREE } from "./grid";
import { Panel } from "./panel";
import { SERIES_PHASE, SeriesStep } from "./series-step";
import type { HighOrderStep, Verdict } from "./step";
import { STALLED, WkbStep } from "./wkb-step";

const MOST_TRIALS = 2_000_000;
const GROWTH = 4;
/** After a WKB step has stalled, this many power series follow before the next is tried. */
const PATIENCE = 2;
const SLIGHT_PHASE = 1e-3;
/** A step too short to halve may have this error. More means a singularity that no solution crosses. */
const WORST_FORCED_ERROR = 1e-3;

export function highOrderScheme(context: Context): Scheme {
  return {
    at: (localTolerance) => (course, log) => new HighOrderMarch(course, localTolerance, log, context).run(),
    firstTolerance: (tolerance) => Math.min(Math.max(tolerance / 100, FINEST_TOLERANCE), 1e-6),
    errorPower: 1,
    passes: 4,
  };
}

export class HighOrderMarch {
  /** Set it to 0 to follow only the angle of a real solution, and to have its zeros counted. */
  zeros: number | undefined;
  private readonly panel: Panel;
  private readonly series: SeriesStep;
  private readonly wkb: WkbStep;
  private readonly outputs: Wave[] = [];
  /** The wavenumber of a wave as long as the route. */
  private readonly slowest: number;
  private wave: Wave;
  /** The ratio of φ′ to φ by which errors in the two are compared. */
  private scale = 0;
  /** Q at the end of the last step. */
  private lastCoefficient = 0;
  private stalls = 0;
  private wait = 0;

  constructor(
    private readonly course: Course,
    private readonly tolerance: number,
    private readonly log: StepLog,
    private readonly context: Context,
  ) {
    this.panel = new Panel(course.coefficient);
    this.series = new SeriesStep(this.panel);
    this.wkb = new WkbStep(this.panel);
    this.slowest = 1 / Math.abs(course.route.to - course.route.from);
    this.wave = course.start.across(IDENTITY);
  }

  run(): Wave[] {
    const { panel } = this;
    const { route } = this.course;
    let x = route.from;
    let length = Math.abs(route.to - x);
    let afterBreak = true;
    let trials = 0;
    for (const stop of route.stops) {
      while (x !== stop.x) {
        if (++trials > MOST_TRIALS) throw new TooManySteps(MOST_TRIALS, x);
        if (trials % 64 === 0) this.context.checkpoint();
        length = Math.max(Math.min(length, route.longestStep), shortestStep(x));
        const to = stepEnd(x, length, stop);
        const tried = Math.min(Math.abs(to - x), length);
        const isAtBreak = to === stop.x && stop.isBreak;
        panel.sample(x, to, afterBreak, isAtBreak);
        this.scale = this.scaleOnPanel();
        const isForced = tried <= shortestStep(x);
        const step = panel.largest <= SERIES_PHASE ** 2 ? this.series : this.wkb;
        const verdict = this.attempt(step, isForced);
        if (!verdict.accepted) {
          if (isForced) throw singularity(x);
          this.log.reject();
          length = tried * this.shrinkage(step, verdict);
          continue;
        }
        if (isForced) this.checkForced(step);
        if (afterBreak && x !== route.from) this.addJumpError();
        this.take(step);
        // A step cut short by a stop says little about the next.
        length = Math.max(tried * this.growth(step, verdict), tried < length ? length : 0);
        afterBreak = isAtBreak;
        x = to;
      }
      afterBreak ||= stop.isBreak;
    }
    return this.outputs;
  }

  /** The local wavenumber. Next to a singularity that is far above any that the wave takes on, so its own is used. */
  private scaleOnPanel(): number {
    const { panel, wave } = this;
    const phase = Math.sqrt(Math.abs(panel.values[CENTRE]));
    const own = phase < SLIGHT_PHASE && wave.valueSize > 0 ? wave.slopeSize / wave.valueSize : Infinity;
    return Math.max(Math.min(phase / Math.abs(panel.half), own), this.slowest);
  }

  private attempt(step: HighOrderStep, isForced: boolean): Verdict {
    const { panel, tolerance } = this;
    if (step === this.series) return this.series.attempt(this.wave, this.scale, tolerance, isForced);
    if (panel.lowest > 0 || panel.highest < 0) return this.wkb.attempt(tolerance);
    const turn = panel.values.findIndex((value) => !(value * panel.values[0] > 0));
    return { accepted: false, resize: (1 + panel.grid.nodes[turn]) / 4 };
  }

  private shrinkage(step: HighOrderStep, verdict: Verdict): number {
    const resize = Math.min(Math.max(verdict.resize, 1 / 8), 0.7);
    if (step === this.series) return resize;
    if (verdict === STALLED) {
      this.stalls++;
      this.wait = PATIENCE;
    }
    // There is no call to go below what a series can cover.
    return Math.max(resize, Math.min(this.seriesShare(this.panel.largest), 0.9));
  }

  private growth(step: HighOrderStep, { resize }: Verdict): number {
    const factor = Math.max(resize, 0.5);
    if (step === this.wkb) return Math.min(factor, GROWTH);
    const share = this.seriesShare(Math.abs(this.panel.values[DEGREE]));
    // Rounding can stall a short WKB step where a longer one would do.
    const leap = Math.min(factor, GROWTH << (this.stalls % 3));
    return this.wait-- > 0 || leap < 2 * share ? Math.min(leap, share) : leap;
  }

  /** The multiple of the panel that a series covers where P is this large. */
  private seriesShare(size: number): number {
    return (0.85 * SERIES_PHASE) / Math.sqrt(size);
  }

  private checkForced(step: HighOrderStep): void {
    const { valueSize, slopeSize } = this.wave;
    const reach = step.reach(true);
    const slopeError = (step.misfit / reach) * norm(valueSize, reach * slopeSize);
    if (slopeError > WORST_FORCED_ERROR * norm(slopeSize, this.slowest * valueSize)) throw singularity(this.panel.from);
  }

  /** A jump is placed only to within rounding. */
  private addJumpError(): void {
    const { values, half, from } = this.panel;
    const jump = Math.abs(values[0] / (half * half) - this.lastCoefficient);
    this.wave.addError(0, Number.EPSILON * Math.abs(from) * jump * this.wave.valueSize, this.scale);
  }

  private take(step: HighOrderStep): void {
    const { panel, outputs } = this;
    const { from, to, half } = panel;
    const { points } = this.course;
    const before = this.wave;
    // An error made anywhere on the step is covered by one at each end; where the wave only turns, half each will do.
    const share = step === this.wkb && panel.lowest > 0 ? 0.5 : 1;
    this.addError(before, step, false, share, 0);
    const reached = (t: number): Wave => {
      const wave = before.across(step.transfer(t));
      this.addError(wave, step, true, t === 1 ? share : 1, Number.EPSILON * Math.abs(wave.logScale));
      return wave;
    };
    const after = reached(1);
    if (this.zeros !== undefined) {
      this.zeros += step.zeros(before, after);
      after.forgetSize(this.scale);
    }
    while (outputs.length < points.length && (to - points[outputs.length]) * half >= 0) {
      const x = points[outputs.length];
      outputs.push(x === to ? after.across(IDENTITY) : reached((x - from) / half - 1));
    }
    this.log.phase += 2 * Math.sqrt(Math.abs(panel.values[CENTRE]));
    this.log.accept(from, to, step.method, step.misfit);
    this.wave = after;
    this.lastCoefficient = panel.values[DEGREE] / (half * half);
  }

  private addError(wave: Wave, step: HighOrderStep, atEnd: boolean, share: number, doubt: number): void {
    const { valueSize, slopeSize } = wave;
    const reach = step.reach(atEnd);
    const misfit = share * step.misfit;
    const rounding = share * step.rounding + doubt;
    const amplitude = norm(valueSize, reach * slopeSize);
    const slopeAmplitude = norm(slopeSize, step.wavenumber(atEnd) ** 2 * reach * valueSize);
    wave.addError(
      (misfit + rounding) * amplitude,
      (misfit * amplitude) / reach + rounding * slopeAmplitude,
      this.scale,
    );
  }
}

function singularity(x: number): EigenwaveError {
  return new EigenwaveError("failed", `the equation is too singular at x = ${x} for a solution to be followed`);
}
