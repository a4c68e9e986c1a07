import type { Draw } from "./draw";
import { formula, plus } from "./text";

/** How often each disguise is used. About one problem in eight has none. */
const SHARE = 0.4;
/** Units of length and energy range over about 1e±9. */
const OCTAVES = 30;

/** The variable t in which a family is written, where x = origin + length·t. */
export interface Coordinate {
  readonly t: string;
  readonly length: number;
  readonly x: (t: number) => number | "inf" | "-inf";
}

/** Changes to a problem whose effect on the answer is known. Each is used for a whole problem, or not at all. */
export class Disguise {
  private readonly draw: Draw;
  private readonly uses: Record<"shifted" | "rescaled" | "offset" | "rewritten", boolean>;
  /** The names of those that the problem has met. */
  readonly applied = new Set<string>();

  constructor(draw: Draw) {
    this.draw = draw;
    const [shifted, rescaled, offset, rewritten] = Array.from({ length: 4 }, () => draw.chance(SHARE));
    this.uses = { shifted, rescaled, offset, rewritten };
  }

  private applies(name: keyof Disguise["uses"]): boolean {
    if (this.uses[name]) this.applied.add(name);
    return this.uses[name];
  }

  unit(): number {
    return this.applies("rescaled") ? this.draw.scale(OCTAVES) : 1;
  }

  /** A constant to add to the potential. It is too large to bring a level of order 1 to zero. */
  offset(): number {
    return this.applies("offset") ? this.draw.oneOf(-1, 1) * this.draw.whole(8, 1000) : 0;
  }

  /** A radial coordinate keeps its origin. */
  coordinate(geometry: "line" | "radial"): Coordinate {
    const length = this.unit();
    const isShifted = geometry === "line" && this.applies("shifted");
    const origin = isShifted ? length * this.draw.between(-2, 2) * this.draw.oneOf(1, 8, 64) : 0;
    const shifted = plus("x", -origin);
    return {
      t: length === 1 ? shifted : formula`${shifted}/${length}`,
      length,
      x: (t) => (Number.isFinite(t) ? origin + length * t : t > 0 ? "inf" : "-inf"),
    };
  }

  /** The plain form, or any of the equal ones, which cancel or overflow. */
  either(plain: string, ...equal: readonly string[]): string {
    return this.applies("rewritten") ? this.draw.oneOf(...equal) : plain;
  }

  tanh(u: string): string {
    return this.either(
      formula`tanh(${u})`,
      formula`sinh(${u})/cosh(${u})`,
      formula`1 - 2/(exp(2*${u}) + 1)`,
      formula`(exp(${u}) - exp(-${u}))/(exp(${u}) + exp(-${u}))`,
    );
  }

  sechSquared(u: string): string {
    return this.either(
      formula`sech(${u})^2`,
      formula`1 - tanh(${u})^2`,
      formula`2/(1 + cosh(2*${u}))`,
      formula`4*exp(2*${u})/(1 + exp(2*${u}))^2`,
    );
  }

  /** exp(−u), for u ≥ 0. */
  decay(u: string): string {
    return this.either(formula`exp(-${u})`, formula`1/exp(${u})`, formula`2/(1 + tanh(${u}/2)) - 1`);
  }

  /** 1/(1 + u²). */
  lorentzian(u: string): string {
    return this.either(formula`1/(1 + ${u}^2)`, formula`1 - ${u}^2/(1 + ${u}^2)`, formula`cos(atan(${u}))^2`);
  }

  /** 1/(exp(u) − 1), for u > 0. */
  planck(u: string): string {
    return this.either(
      formula`exp(-${u}/2)/(2*sinh(${u}/2))`,
      formula`1/(exp(${u}) - 1)`,
      formula`exp(-${u})/(1 - exp(-${u}))`,
      formula`(1/tanh(${u}/2) - 1)/2`,
    );
  }
}
