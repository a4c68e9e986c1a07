// The equation's own word on a pole. The phase-integral series cannot see tunnelling or a third turning point, however
// small its last term. So the two decaying waves are carried to the centre, where they must be one wave.
import { Complex } from "@eigenwave/math";
import { type Path, ridgeFrom } from "./paths";
import { across, type Wave } from "./propagation";
import type { Radial } from "./radial";
import type { Pole } from "./string";

interface Estimate {
  readonly lambda: Complex;
  readonly error: number;
}

/** As phases, in which neighbouring poles are π apart: the first step of a secant, and the furthest that it may go. */
const FIRST_STEP = 1e-4;
const FURTHEST = 1.2;
const MOST_SECANT_STEPS = 20;
/** Where the legs of a path are cut for the second opinion, so that no rounding repeats. */
const CUT = 0.382;

export class Wronskian {
  /** For the regular wave and for the outgoing one, from where it is faint to the centre. */
  private readonly routes: readonly (readonly Complex[])[];
  private readonly centre: Complex;

  constructor(
    private readonly radial: Radial,
    private readonly pole: Pole,
    n: number,
    private readonly paths: readonly Path[],
  ) {
    const ridges = [ridgeFrom(radial, pole.lambda, pole, -1, n), ridgeFrom(radial, pole.lambda, pole, 1, n)];
    const [left, right] = ridges.map((ridge, side) => ridge.at(-1) ?? paths[side].points[0]);
    this.centre = left.add(right).div(2);
    this.routes = paths.map(({ points }, side) => [...points.toReversed(), ...ridges[side], this.centre]);
  }

  /** How far the pole's λ is from a zero; Infinity if that cannot be found. */
  distanceToZero(): number {
    const { lambda, slope, lastTerm } = this.pole;
    const { value, sine } = this.at(lambda);
    if (lastTerm < 1e-4 && sine < lastTerm / 100) return sine / slope.abs();
    // Only a secant step is sure enough to set the error.
    const step = FIRST_STEP / slope.abs();
    const distance = step * value.div(this.at(lambda.add(step)).value.sub(value)).abs();
    return distance * slope.abs() < 0.5 && sine < 0.5 ? distance : Infinity;
  }

  /** By the secant method. Undefined unless the zero is so near that it can be no other pole. */
  zero(): Estimate | undefined {
    const { lambda: start, slope } = this.pole;
    const unit = 1 / slope.abs();
    let [lambda, value] = [start, this.at(start).value];
    let step = new Complex(FIRST_STEP * unit);
    let rate = new Complex(NaN);
    for (let count = 0; count < MOST_SECANT_STEPS; count++) {
      lambda = lambda.add(step);
      if (!(lambda.sub(start).abs() < FURTHEST * unit)) return undefined;
      const next = this.at(lambda).value;
      // Over a shorter step, rounding spoils the chord.
      if (step.abs() > 1e-9 * unit) rate = next.sub(value).div(step);
      value = next;
      step = value.div(rate).neg();
      if (step.abs() > unit / 2) step = step.mul(unit / (2 * step.abs()));
      if (step.abs() < 1e-11 * unit + 8 * Number.EPSILON * lambda.abs()) {
        const disagreement = this.secondOpinion(lambda).sub(value).div(rate).abs();
        return { lambda: lambda.add(step), error: 4 * disagreement + step.abs() / 10 };
      }
    }
    return undefined;
  }

  /** With the sine of the angle between the waves. */
  private at(lambda: Complex): { value: Complex; sine: number } {
    const starts = this.paths.map(({ decay }): Wave => [new Complex(1), decay.neg()]);
    const [inner, outer] = this.wavesAt(lambda, this.routes, starts);
    const square = this.radial.gap(lambda)(this.centre).div(this.radial.kinetic);
    // Where the WKB form holds, each is amplitude·sin(phase).
    const amplitude = ([u, du]: Wave): number => Math.sqrt(u.mul(u).add(du.mul(du).div(square)).abs());
    const value = wronskianOf(inner, outer);
    return { value, sine: value.abs() / (Math.sqrt(square.abs()) * amplitude(inner) * amplitude(outer)) };
  }

  /** On other steps, and from starts that hold a good part of the wrong wave: it shows what either is worth. */
  private secondOpinion(lambda: Complex): Complex {
    const routes = this.routes.map((route) =>
      route.flatMap((r, j) => (j === 0 ? r : [route[j - 1].add(r.sub(route[j - 1]).mul(CUT)), r])),
    );
    const starts = this.paths.map(({ decay }): Wave => [new Complex(1.25), decay.mul(-0.75)]);
    const [inner, outer] = this.wavesAt(lambda, routes, starts);
    return wronskianOf(inner, outer);
  }

  private wavesAt(lambda: Complex, routes: readonly (readonly Complex[])[], starts: readonly Wave[]): Wave[] {
    const gap = this.radial.gap(lambda);
    const coefficient = (r: Complex): Complex => gap(r).div(this.radial.kinetic);
    return routes.map((route, side) =>
      route.slice(1).reduce((wave, r, j) => across(coefficient, route[j], r, wave), starts[side]),
    );
  }
}

function wronskianOf([u, du]: Wave, [v, dv]: Wave): Complex {
  return u.mul(dv).sub(du.mul(v));
}
