// Matrix elements between levels, with everything that makes up their errors.
import type { Eigenfunction, Interval, RealFunction } from "@eigenwave/core";
import { type Coefficient, placesOf } from "./equation";
import { Grid, type Integral } from "./grid";
import type { Level } from "./level-set";

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** ⟨a|operator|b⟩ on a grid; `energy` is that of a. */
export type Form = (a: Eigenfunction, b: Eigenfunction, energy: number) => Integral;

export interface Setting {
  readonly domain: Interval;
  /** Places where waves end abruptly. */
  readonly cuts?: readonly number[];
  readonly w: Coefficient;
  /** What waves will be weighted by, or something as rough. */
  readonly weight: Coefficient;
  /** More weights that the grid should resolve. */
  readonly others?: readonly Coefficient[];
  readonly functions: readonly RealFunction[];
}

export class Elements {
  readonly grid: Grid;
  private readonly overlap: Form;
  private readonly agreements = new Map<Level, { sign: number; defect: number }>();

  constructor(
    levels: readonly Level[],
    private readonly setting: Setting,
  ) {
    const { w, weight, functions, domain } = setting;
    const waves = [
      ...new Set(
        levels.flatMap(({ wave, check, near, far }) => [wave, check, ...near.map((other) => other.wave), ...far.waves]),
      ),
    ];
    const supports = waves.map(({ support }) => support);
    const from = Math.max(Math.min(...supports.map(([end]) => end)), domain[0]);
    const to = Math.min(Math.max(...supports.map(([, end]) => end)), domain[1]);
    const gridWith = (more: readonly number[]): Grid => {
      const inner = [...placesOf(functions, [from, to], true), ...(setting.cuts ?? []), ...more].filter(
        (x) => x > from && x < to,
      );
      return new Grid(
        waves,
        [w, weight, ...(setting.others ?? [])],
        [...new Set([from, ...inner, to])].sort((a, b) => a - b),
      );
    };
    let grid = gridWith(Array.from({ length: 7 }, (_, j) => from + ((to - from) * (j + 1)) / 8));
    const norms = grid.sample(w);
    if (waves.some((wave) => Math.abs(grid.integrate(wave, norms, wave).value - 1) > 1e-6)) {
      // A lobe was missed, which can only be near an end of a long support.
      const ends = [...new Set(supports.flat())];
      grid = gridWith(
        ends.flatMap((end) =>
          Array.from({ length: 40 }, (_, j) => end + (j % 2 ? 1 : -1) * (to - from) * 4 ** -(1 + (j >> 1))),
        ),
      );
    }
    this.grid = grid;
    this.overlap = this.multiplying(w);
  }

  /** The form of ∫ a·f·b dx, with what f makes of the tails that were cut off. */
  multiplying(f: Coefficient): Form {
    const { grid } = this;
    const factor = grid.sample(f);
    const [from, to] = grid.span;
    const cutOff = grid.span.filter((end) => !this.setting.domain.includes(end));
    return (a, b) => {
      const integral = grid.integrate(a, factor, b);
      const tails = cutOff.reduce(
        (sum, end) => sum + (Math.abs(a.value(end) * b.value(end) * f(end)) * (to - from) || 0),
        0,
      );
      return { ...integral, error: integral.error + tails };
    };
  }

  between(row: Level, column: Level, form: Form): Estimate {
    const element = (a: Eigenfunction, b: Eigenfunction): number => form(a, b, row.energy).value;
    const { value, error, size } = form(row.wave, column.wave, row.energy);
    const check = element(row.check, column.check);
    const [first, second] = [row, column].map((level) => this.agreement(level));
    let total = error + 2 * Math.abs(value - first.sign * second.sign * check) + (first.defect + second.defect) * size;
    for (const [own, other] of [
      [row, column],
      [column, row],
    ]) {
      const largest = Math.max(size, ...own.far.waves.map((wave) => Math.abs(element(wave, other.check))));
      total += own.far.angle * largest;
      for (const { wave, angle } of own.near) {
        total += angle * Math.abs(element(wave, other.check));
        total += angle * angle * Math.abs(own === other ? element(wave, wave) - check : check);
      }
    }
    return { value, error: total };
  }

  /** Whether the two solves gave a level the same sign, and how much of its norm the grid misses. */
  private agreement(level: Level): { sign: number; defect: number } {
    const { wave, check, energy } = level;
    const known = this.agreements.get(level) ?? {
      sign: this.overlap(wave, check, energy).value < 0 ? -1 : 1,
      defect: Math.abs(this.overlap(wave, wave, energy).value - 1),
    };
    this.agreements.set(level, known);
    return known;
  }
}

const BLOCK = 16;

/** Runs of levels that share a grid, which bounds its memory. */
export function blocksOf(levels: readonly Level[]): Level[][] {
  return Array.from({ length: Math.ceil(levels.length / BLOCK) }, (_, j) => levels.slice(j * BLOCK, (j + 1) * BLOCK));
}
