// The quantisation condition on the real line, and its root.
import { type PhaseIntegral, phaseIntegral, type RealPhaseOptions } from "@eigenwave/quadrature";
import { fifthOrderFactor, type Order, thirdOrderFactor } from "../phase-terms";
import { type Derivatives, derivativesOf } from "./derivatives";
import { declined, type Landscape, severalWells, type Well } from "./landscape";

export interface Root {
  readonly energy: number;
  /** The derivative of the phase by the energy: π over the spacing of the levels. */
  readonly slope: number;
  /** What the last term of the condition does to the energy. */
  readonly lastTerm: number;
  /** Lower than was asked for where the higher terms are too large to be corrections. */
  readonly order: Order;
}

const MOST_NEWTON_STEPS = 100;
const MOST_CORRECTIONS = 12;
/** The series is asymptotic: a term this large means that it has failed. */
const LARGEST_CORRECTION = 1;

/** An integral that takes this many points, and is still all error, diverges. */
const FUTILE_POINTS = 100_000;

export class Condition {
  /** The k of the integrals that diverge. They are not tried again, as the well only widens. */
  private readonly divergent = new Set<number>();

  constructor(
    private readonly landscape: Landscape,
    private readonly checkpoint: () => void,
  ) {}

  /** Undefined if the condition puts the level in the continuum. `accuracy` is the error allowed to the phase. */
  root(
    index: number,
    guess: number,
    highestOrder: Order,
    accuracy: (energy: number, slope: number) => number,
  ): Root | undefined {
    const first = this.firstOrderRoot(index, guess, accuracy);
    if (first === undefined) return undefined;
    for (let order = highestOrder; order > 1; order -= 2) {
      const root = this.corrected(index, first, order as Order, accuracy(first.energy, first.slope));
      if (root !== undefined) return root;
    }
    return first;
  }

  /** Newton's method inside a bracket. */
  private firstOrderRoot(
    index: number,
    guess: number,
    accuracy: (energy: number, slope: number) => number,
  ): Root | undefined {
    const { bottom, continuum } = this.landscape;
    let [low, high] = [bottom.potential, continuum.ceiling];
    let isBracketed = false;
    let energy = guess;
    let goal = 1e-6;
    let root: Root | undefined;
    for (let count = 0; count < MOST_NEWTON_STEPS && energy > low && energy < high; count++) {
      const { excess, slope, error } = this.firstOrder(index, energy, this.landscape.wellAt(energy), goal);
      const wanted = accuracy(energy, slope);
      const next = energy - excess / slope;
      const isInside = next > low && next < high;
      root = { energy: isInside ? next : energy, slope, lastTerm: 0, order: 1 };
      // The step leaves an error of second order.
      if (excess * excess <= wanted && (goal <= wanted || error <= wanted) && (isInside || Math.abs(excess) <= error))
        return root;
      goal = Math.min(goal, wanted);
      if (Math.abs(excess) > error) [low, high] = excess < 0 ? [energy, high] : [low, energy];
      isBracketed ||= excess > 0;
      if (next > low && next < high) energy = next;
      else if (excess > 0 || isBracketed) energy = low + (high - low) / 2;
      // A level may lie many orders of magnitude nearer to the continuum.
      else energy = high - (high - energy) / 4 ** Math.min(count + 1, 8);
    }
    return isBracketed ? root : undefined;
  }

  private corrected(index: number, start: Root, order: Order, goal: number): Root | undefined {
    const { bottom, continuum } = this.landscape;
    let { energy } = start;
    let before: { energy: number; correction: number } | undefined;
    for (let count = 0; count < MOST_CORRECTIONS; count++) {
      const well = this.landscape.wellAt(energy);
      const terms = this.corrections(energy, well, order, goal);
      const correction = terms.reduce((sum, term) => sum + term);
      const last = Math.abs(terms[terms.length - 1]);
      if (!terms.every((term) => Math.abs(term) < LARGEST_CORRECTION)) return undefined;
      if (count === 0 && correction === 0) return { ...start, order };
      const { excess, slope } = this.firstOrder(index, energy, well, goal);
      const drift = before ? (correction - before.correction) / (energy - before.energy) : 0;
      const mismatch = excess + correction;
      before = { energy, correction };
      energy -= mismatch / (Math.abs(drift) < slope / 2 ? slope + drift : slope);
      if (!(energy > bottom.potential && energy < continuum.ceiling)) return undefined;
      // What the step leaves is smaller by about the size of the terms.
      const left = Math.abs(mismatch) * Math.min(1, 30 * Math.max(Math.abs(correction), Math.abs(mismatch)));
      if (left <= Math.max(goal, 1e-4 * last)) return { energy, slope, lastTerm: last / slope, order };
    }
    return undefined;
  }

  /** The action less what level `index` needs. A turning point takes π/4, Dirichlet's wall π/2 and Neumann's nothing. */
  private firstOrder(
    index: number,
    energy: number,
    well: Well,
    goal: number,
  ): { excess: number; slope: number; error: number } {
    const { kinetic, isFree } = this.landscape;
    const root = Math.sqrt(kinetic);
    const quarters = well.walls.reduce((sum, isWall, side) => sum + (isWall ? (isFree[side] ? 0 : 2) : 1), 4 * index);
    const target = (Math.PI * quarters) / 4;
    const tolerance = Math.max(goal / Math.max(target, 1), 1e-14);
    const action = this.integral(energy, well, { k: -1, tolerance });
    const period = this.integral(energy, well, { k: 0, tolerance: 1e-5 });
    return { excess: action.value / root - target, slope: period.value / (2 * root), error: action.error / root };
  }

  /** The terms of third and fifth order. One that rounding drowns counts as 0, and one that diverges is NaN. */
  private corrections(energy: number, well: Well, order: Order, goal: number): number[] {
    const { kinetic, potential } = this.landscape;
    const derivatives = derivativesOf(potential, well.turningPoints);
    const atWalls = this.wallTerms(energy, well, derivatives);
    const term = (k: number, factor: number, integrand: (x: number) => number, tolerance: number): number => {
      if (this.divergent.has(k)) return NaN;
      let points = 0;
      const f = (x: number): number => {
        points++;
        return integrand(x);
      };
      try {
        const absoluteTolerance = goal / Math.abs(factor);
        const { value, error } = this.integral(energy, well, { k, f, tolerance, absoluteTolerance });
        const sum = factor * value + atWalls[(k - 1) / 2];
        if (Math.abs(sum) > Math.abs(factor) * error) return sum;
        if (points > FUTILE_POINTS) this.divergent.add(k);
        return points > FUTILE_POINTS || Number.isNaN(sum) ? NaN : 0;
      } catch (error) {
        // A derivative is singular somewhere.
        if (error instanceof RangeError) return NaN;
        throw error;
      }
    };
    const third = term(1, thirdOrderFactor(kinetic), (x) => derivatives(x)[1], 1e-7);
    if (order === 3 || Number.isNaN(third)) return [third];
    const fifth = (x: number): number => {
      const [slope, curvature, jerk] = derivatives(x);
      return 7 * curvature * curvature - 5 * slope * jerk;
    };
    return [third, term(3, fifthOrderFactor(kinetic), fifth, 1e-4)];
  }

  /** The integrands were shortened by parts, which leaves terms at a wall. Neumann's also feels the amplitude's slope. */
  private wallTerms(energy: number, { turningPoints, walls }: Well, derivatives: Derivatives): [number, number] {
    const { kinetic, potential, isFree } = this.landscape;
    const sums: [number, number] = [0, 0];
    for (const side of [0, 1]) {
      if (!walls[side]) continue;
      const gap = energy - potential(turningPoints[side]);
      // Outwards, in units of the gap and of the local wavelength.
      const length = (side === 0 ? -1 : 1) * Math.sqrt(kinetic / gap);
      const [a, b, c] = derivatives(turningPoints[side]).map((value, j) => (value * length ** (j + 1)) / gap);
      sums[0] += (5 / 48) * a;
      sums[1] -= c / 32 + (221 / 1536) * a * b + (1105 / 9216) * a ** 3;
      if (!isFree[side]) continue;
      sums[0] -= a / 4;
      sums[1] += c / 16 + (5 / 16) * a * b + (107 / 384) * a ** 3;
    }
    return sums;
  }

  private integral(energy: number, well: Well, options: Omit<RealPhaseOptions, "potential" | "energy">): PhaseIntegral {
    const { equation, features } = this.landscape.survey;
    const { breakpoints, landmarks } = features;
    const { checkpoint } = this;
    const range = equation.domain;
    const potential = (x: number): number => {
      try {
        return equation.potential(x);
      } catch (error) {
        // Closing in on an integrable pole overflows, which is no fault of the problem.
        if (!(this.landscape.potential(x) < 0)) throw error;
        throw declined(`the potential has a pole at about x = ${Number(x.toFixed(12))}, so the well has no bottom`);
      }
    };
    try {
      return phaseIntegral({ ...well, ...options, potential, energy, breakpoints, landmarks, range, checkpoint });
    } catch (error) {
      // The integration has run into a barrier that the survey stepped over.
      if (error instanceof RangeError && "x" in error) throw severalWells(energy, Number(error.x));
      throw error;
    }
  }
}
