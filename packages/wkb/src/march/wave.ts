// A complex solution at one point, with a bound on its error that is carried along with it.
import { Complex } from "@eigenwave/math";

/** (φ, φ′) ← exp(logScale)·[[a, b], [c, d]]·(φ, φ′) */
export interface Transfer {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
  readonly logScale: number;
}

export const IDENTITY: Transfer = { a: 1, b: 0, c: 0, d: 1, logScale: 0 };

const RESCALE_BEYOND = 1e20;

/** Math.hypot is slow, and rescaling keeps these squares in range. */
export function norm(a: number, b: number): number {
  return Math.sqrt(a * a + b * b);
}

export class Wave {
  re = 0;
  im = 0;
  slopeRe = 0;
  slopeIm = 0;
  /** Everything else is to be multiplied by exp(logScale). */
  logScale = 0;
  /** The error of φ. With the next two it maps the unit disc to an ellipse that holds the error of (φ, φ′). */
  valueError = 0;
  private skew = 0;
  private thickness = 0;

  static of(value: { re: number; im: number }, slope: { re: number; im: number }): Wave {
    const wave = new Wave();
    wave.re = value.re;
    wave.im = value.im;
    wave.slopeRe = slope.re;
    wave.slopeIm = slope.im;
    wave.rescale();
    return wave;
  }

  get value(): Complex {
    return new Complex(this.re, this.im);
  }

  get slope(): Complex {
    return new Complex(this.slopeRe, this.slopeIm);
  }

  get valueSize(): number {
    return norm(this.re, this.im);
  }

  get slopeSize(): number {
    return norm(this.slopeRe, this.slopeIm);
  }

  get slopeError(): number {
    return norm(this.skew, this.thickness);
  }

  /** The wave at the other end of a step. */
  across({ a, b, c, d, logScale }: Transfer): Wave {
    const next = new Wave();
    next.re = a * this.re + b * this.slopeRe;
    next.im = a * this.im + b * this.slopeIm;
    next.slopeRe = c * this.re + d * this.slopeRe;
    next.slopeIm = c * this.im + d * this.slopeIm;
    next.logScale = this.logScale + logScale;
    const { valueError, skew, thickness } = this;
    const [along, across] = [a * valueError + b * skew, b * thickness];
    next.valueError = norm(along, across);
    const slopeAlong = c * valueError + d * skew;
    if (next.valueError > 0) {
      next.skew = (along * slopeAlong + across * d * thickness) / next.valueError;
      // The equation keeps areas.
      next.thickness = (logScale === 0 ? 1 : Math.exp(-2 * logScale)) * thickness * (valueError / next.valueError);
    } else next.thickness = norm(slopeAlong, d * thickness);
    next.rescale();
    return next;
  }

  /** Grows the ellipse to hold one more error. It is the smallest such, in units in which φ′ is `wavenumber`·φ. */
  addError(value: number, slope: number, wavenumber: number): void {
    const old = norm(this.valueError * wavenumber, this.slopeError);
    const added = norm(value * wavenumber, slope);
    if (added === 0) return;
    const keep = old > 0 ? Math.sqrt(1 + added / old) : 0;
    const take = Math.sqrt(1 + old / added);
    const [before, skew] = [keep * this.valueError, keep * this.skew];
    const after = norm(before, take * value);
    const [cosine, sine] = after > 0 ? [before / after, (take * value) / after] : [1, 0];
    this.valueError = after;
    this.skew = cosine * skew;
    this.thickness = norm(norm(keep * this.thickness, take * slope), sine * skew);
  }

  /** For a real solution whose size is of no interest: drops the part of the error that only rescales it. */
  forgetSize(wavenumber: number): void {
    const { re, slopeRe } = this;
    const sideways = norm(re * this.skew - slopeRe * this.valueError, re * this.thickness);
    const share = sideways / norm(wavenumber * re, slopeRe) ** 2;
    this.valueError = share * Math.abs(slopeRe);
    this.skew = (slopeRe > 0 ? -1 : 1) * share * wavenumber * wavenumber * re;
    this.thickness = 0;
  }

  /** The same wave, whose error is its distance from a better one plus the error of that. */
  measuredBy(better: Wave): Wave {
    const measured = this.across(IDENTITY);
    const factor = Math.exp(better.logScale - measured.logScale);
    const distance = (own: Complex, other: Complex): number => own.sub(other.mul(factor)).abs();
    measured.valueError = distance(measured.value, better.value) + factor * better.valueError;
    measured.skew = 0;
    measured.thickness = distance(measured.slope, better.slope) + factor * better.slopeError;
    return measured;
  }

  private rescale(): void {
    const { re, im, slopeRe, slopeIm, valueError } = this;
    const size = Math.abs(re) + Math.abs(im) + Math.abs(slopeRe) + Math.abs(slopeIm) + valueError;
    if (size === 0 || (size < RESCALE_BEYOND && size > 1 / RESCALE_BEYOND)) return;
    const exponent = Math.max(Math.round(Math.log(size)), -700);
    const factor = Math.exp(-exponent);
    this.re *= factor;
    this.im *= factor;
    this.slopeRe *= factor;
    this.slopeIm *= factor;
    this.valueError *= factor;
    this.skew *= factor;
    this.thickness *= factor;
    this.logScale += exponent;
  }
}
