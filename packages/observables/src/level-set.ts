// A problem's levels, solved twice. Solvers state the errors of eigenvalues and not of eigenfunctions, so those are
// measured against a second, tighter solve, and bounded below by how far the eigenvalues' errors could mix the levels.
import {
  type Eigenfunction,
  EigenwaveError,
  InterruptedError,
  isEigenwaveError,
  type Problem,
  type Result,
  type ResultValue,
} from "@eigenwave/core";
import { type BentInput, bentInputs } from "@eigenwave/core/internal";
import { type Equation, equationOf } from "./equation";

export type LevelProblem = Problem<"bound-states" | "sturm-liouville">;
export type LevelResult = Result<"bound-states" | "sturm-liouville">;
/** A registry's `solve`, or anything like it. */
export type Solve = (problem: LevelProblem, options?: { readonly solver?: string }) => LevelResult;

const TIGHTER = 1e-3;
const TIGHTEST = 1e-13;
/** Levels that may be mixed by more than this angle are accounted for one by one. */
const NEAR = 1e-9;
const MAX_NEAR = 8;
/** The second solve has so many more levels on each side. */
const MARGIN = 2;

export interface Level {
  readonly index: number;
  readonly energy: number;
  readonly energyError: number;
  readonly wave: Eigenfunction;
  /** The same level from the second solve. */
  readonly check: Eigenfunction;
  /** The levels that it may be mixed with, and by what angle. */
  readonly near: readonly { readonly wave: Eigenfunction; readonly angle: number }[];
  /** The angle for all others, and the neighbours that stand for them. */
  readonly far: { readonly waves: readonly Eigenfunction[]; readonly angle: number };
}

export class LevelSet {
  readonly equation: Equation;
  readonly result: LevelResult;
  private known: Level[] | undefined;
  private knownBends: BentInput<LevelSet>[] | undefined;

  constructor(
    readonly solve: Solve,
    readonly problem: LevelProblem,
    solver: string | undefined,
    result?: LevelResult,
  ) {
    this.equation = equationOf(problem);
    this.result = result ?? solve(problem, { solver });
  }

  /** The problem for these levels and `margin` more on each side, tightly, by a solver left to itself. */
  solveAgain(margin: number, parameters = this.problem.parameters, solver = this.result.solver): LevelResult {
    const { problem, result, equation } = this;
    const indices = result.values.map(({ index }) => index as number);
    const states = { from: Math.max(indices[0] - margin, 0), to: indices[indices.length - 1] + margin };
    const { tolerance, absoluteTolerance } = equation.resolved;
    const tight = Math.max(tolerance * TIGHTER, Math.min(TIGHTEST, tolerance / 3));
    const again = {
      ...problem,
      parameters,
      states,
      options: undefined,
      tolerance: tight,
      absoluteTolerance: absoluteTolerance * TIGHTER,
    };
    return this.solve(again, { solver });
  }

  get levels(): readonly Level[] {
    this.known ??= this.result.values.length === 0 ? [] : this.compare(this.byDefault() ?? this.solveAgain(MARGIN));
    return this.known;
  }

  /** The same levels with each table's curve bent between its points, solved on demand. Some may be lost. */
  get bends(): readonly BentInput<LevelSet>[] {
    const { problem, result } = this;
    const [from, to] = [result.values[0]?.index, result.values.at(-1)?.index];
    if (from === undefined || to === undefined) return [];
    this.knownBends ??= bentInputs(problem).map((bent) => {
      const sets = new Map<number, LevelSet>();
      return (side) => {
        const set = sets.get(side) ?? this.unchecked({ ...bent(side), states: { from, to }, options: undefined });
        sets.set(side, set);
        return set;
      };
    });
    return this.knownBends;
  }

  /** Only its values are wanted, so it needs no second solve. */
  private unchecked(problem: LevelProblem): LevelSet {
    const set = new LevelSet(this.solve, problem, this.result.solver);
    set.known = set.result.values.length === 0 ? [] : set.compare(set.result);
    return set;
  }

  /** A solver that extrapolates may meet both tolerances with the very same waves, so the default is the better judge. */
  private byDefault(): LevelResult | undefined {
    const { problem, result } = this;
    const last = result.values[result.values.length - 1].index as number;
    const probe = {
      ...problem,
      solver: undefined,
      options: undefined,
      states: { from: last, to: last },
      tolerance: 1e-3,
    };
    try {
      const { solver } = this.solve(probe);
      const second = solver === result.solver ? undefined : this.solveAgain(MARGIN, problem.parameters, solver);
      return second?.eigenfunctions && second.values.some(({ index }) => index === last) ? second : undefined;
    } catch (error) {
      if (!isEigenwaveError(error) || error instanceof InterruptedError) throw error;
      return undefined;
    }
  }

  private compare(second: LevelResult): Level[] {
    const { values, solver } = this.result;
    const [waves, checks] = [this.result, second].map(({ eigenfunctions }) => {
      if (eigenfunctions === undefined) throw new EigenwaveError("unsupported", `${solver} returns no eigenfunctions`);
      return eigenfunctions;
    });
    const offset = (values[0].index as number) - (second.values[0]?.index ?? 0);
    return values.map(({ index, value, error: energyError }, position) => {
      const at = position + offset;
      const own = second.values[at];
      if (own?.index !== index)
        throw new EigenwaveError("failed", `${solver} loses level ${index} at a tighter tolerance`);
      const angleTo = ({ value: energy, error }: Pick<ResultValue, "value" | "error">): number =>
        Math.min((own.error + error) / Math.abs(energy - own.value), 1) || 0;
      const near: Level["near"][number][] = [];
      const far = { waves: [] as Eigenfunction[], angle: angleTo({ value: second.threshold ?? Infinity, error: 0 }) };
      for (const direction of [-1, 1]) {
        for (let other = at + direction; second.values[other] !== undefined; other += direction) {
          const angle = angleTo(second.values[other]);
          const isLast = second.values[other + direction] === undefined && second.values[other].index !== 0;
          if (angle > NEAR && !isLast && Math.abs(other - at) <= MAX_NEAR) {
            near.push({ wave: checks[other], angle });
            continue;
          }
          far.waves.push(checks[other]);
          far.angle = Math.max(far.angle, angle);
          break;
        }
      }
      return {
        index: index as number,
        energy: value,
        energyError,
        wave: waves[position],
        check: checks[at],
        near,
        far,
      };
    });
  }
}
