import { type FunctionInput, invalid } from "@eigenwave/core";
import { type BentInput, bentInputs, unknownName } from "@eigenwave/core/internal";
import { parameterDerivatives } from "./derivatives";
import { blocksOf, Elements, type Estimate, type Setting } from "./elements";
import { type Values, widened } from "./interpolation";
import { type LevelProblem, type LevelResult, LevelSet, type Solve } from "./level-set";

const MAX_ELEMENTS = 250_000;

export interface Observed {
  readonly value: number;
  /** The estimated distance to the exact value, with the share of any table's interpolation; Infinity for an integral that diverges. */
  readonly error: number;
}

/** What follows from a problem's levels. Lists are in the order of `result.values`. */
export class Observables {
  readonly #set: LevelSet;

  constructor(set: LevelSet) {
    this.#set = set;
  }

  get result(): LevelResult {
    return this.#set.result;
  }

  /** ∫ w·f·y² dx for each level. A formula may use the problem's parameters. */
  expectation(f: FunctionInput): Observed[] {
    const valuesOf = (set: LevelSet, g: FunctionInput): Values => asColumn(expectationValues(set, g)).map(bare);
    return widened(asColumn(expectationValues(this.#set, f)), [
      ...through(this.#set.bends, (set) => valuesOf(set, f)),
      ...through(bentInputs(f), (g) => valuesOf(this.#set, g)),
    ]).flat();
  }

  /** ∫ w·f·y_i·y_j dx, with a row for each of these levels and a column for each of `other`'s, by default the same. */
  matrix(f: FunctionInput, other: Observables = this): Observed[][] {
    const [rows, columns] = [this.#set.levels, other.#set.levels];
    if (rows.length * columns.length > MAX_ELEMENTS) {
      throw invalid(
        "states",
        `a matrix has at most ${MAX_ELEMENTS} elements, and this has ${rows.length} × ${columns.length}`,
      );
    }
    const [own, theirs] = [this.#set, other.#set];
    const estimates = matrixElements(own, theirs, f);
    // The sign of a wave is a convention, which a bent curve need not keep; that of a diagonal element is not.
    const valuesOf = (a: LevelSet, b: LevelSet, g: FunctionInput): Values =>
      matrixElements(a, b, g).map((row, i) =>
        row.map(({ value }, j) => ((a === b && i === j) || value * estimates[i][j].value >= 0 ? value : -value)),
      );
    return widened(estimates, [
      ...through(own.bends, (set) => valuesOf(set, own === theirs ? set : theirs, f)),
      ...through(own === theirs ? [] : theirs.bends, (set) => valuesOf(own, set, f)),
      ...through(bentInputs(f), (g) => valuesOf(own, theirs, g)),
    ]);
  }

  overlaps(other: Observables): Observed[][] {
    return this.matrix(1, other);
  }

  /** The squares of the overlaps. */
  franckCondon(other: Observables): Observed[][] {
    const squared = ({ value, error }: Observed): Observed => ({
      value: value ** 2,
      error: error * (2 * Math.abs(value) + error),
    });
    return this.overlaps(other).map((row) => row.map(squared));
  }

  /** B_v = kinetic·⟨1/r²⟩, in the problem's unit of energy. */
  rotationalConstants(): Observed[] {
    const { resolved } = this.#set.equation;
    if (resolved.kind !== "bound-states") throw invalid("kind", "rotational constants are for bound-states");
    if (resolved.relativistic) throw invalid("relativistic", "rotational constants need the kinetic energy ħ²p²/2m");
    return this.expectation(`${resolved.kinetic}/x^2`);
  }

  /** The derivative of each level by each parameter that is named, by default by all the problem's `parameters`. */
  derivatives(names: readonly string[] = Object.keys(this.#set.problem.parameters ?? {})): Record<string, Observed[]> {
    const known = Object.keys(this.#set.problem.parameters ?? {});
    const stray = names.find((name) => !known.includes(name));
    if (stray !== undefined) throw invalid("parameters", unknownName("parameter", stray, known));
    const slopes = (set: LevelSet, name: string): Estimate[][] =>
      asColumn(set.result.values.length === 0 ? [] : parameterDerivatives(set, name));
    return Object.fromEntries(
      names.map((name) => {
        const bends = through(this.#set.bends, (set) => slopes(set, name).map(bare));
        return [name, widened(slopes(this.#set, name), bends).flat()];
      }),
    );
  }
}

const asColumn = (list: readonly Estimate[]): Estimate[][] => list.map((entry) => [entry]);
const bare = (row: readonly Estimate[]): number[] => row.map(({ value }) => value);

function through<T>(bends: readonly BentInput<T>[], compute: (bent: T) => Values): BentInput<Values>[] {
  return bends.map((bend) => (side) => compute(bend(side)));
}

function expectationValues(set: LevelSet, f: FunctionInput): Estimate[] {
  const setting = settingOf(f, set, set);
  return blocksOf(set.levels).flatMap((block) => {
    const elements = new Elements(block, setting);
    const form = elements.multiplying(setting.weight);
    return block.map((level) => elements.between(level, level, form));
  });
}

function matrixElements(rows: LevelSet, columns: LevelSet, f: FunctionInput): Estimate[][] {
  const setting = settingOf(f, rows, columns);
  return blocksOf(rows.levels).flatMap((rowBlock) => {
    const pieces = blocksOf(columns.levels).map((columnBlock): Estimate[][] => {
      const elements = new Elements([...rowBlock, ...columnBlock], setting);
      const form = elements.multiplying(setting.weight);
      return rowBlock.map((row) => columnBlock.map((column) => elements.between(row, column, form)));
    });
    return rowBlock.map((_, row) => pieces.flatMap((piece) => piece[row]));
  });
}

function settingOf(input: FunctionInput, set: LevelSet, other: LevelSet): Setting {
  const [own, theirs] = [set.equation, other.equation];
  const lengths = [set.result, other.result].map(({ units }) => units?.length);
  if (lengths[0] && lengths[1] && lengths[0] !== lengths[1]) {
    throw invalid("units.length", `the two problems must share it, but have ${lengths.join(" and ")}`);
  }
  const f = own.read(input, "f");
  const domains = [own.resolved.domain, theirs.resolved.domain];
  const within = (index: number, x: number): boolean => x >= domains[index][0] && x <= domains[index][1];
  // Where the weights differ, each wave brings the root of its own.
  const w = own === theirs ? own.w : (x: number): number => Math.sqrt(own.w(x) * theirs.w(x));
  const weight = (x: number): number => (within(0, x) && within(1, x) ? w(x) * f(x) : 0);
  const domain = [Math.min(domains[0][0], domains[1][0]), Math.max(domains[0][1], domains[1][1])] as const;
  return {
    domain,
    cuts: domains.flat(),
    w,
    weight,
    functions: [f, ...new Set([...own.functions, ...theirs.functions])],
  };
}

export interface ObserveOptions {
  readonly solver?: string;
  /** The problem's result, if it has been solved already. */
  readonly result?: LevelResult;
}

/** Solves a problem, and returns its levels with what follows from them. */
export function observe(solve: Solve, problem: LevelProblem, { solver, result }: ObserveOptions = {}): Observables {
  return new Observables(new LevelSet(solve, problem, solver, result));
}
