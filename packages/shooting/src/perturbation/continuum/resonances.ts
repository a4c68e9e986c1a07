// Quasibound levels. With the potential held at a barrier's height from its top outwards, they are ordinary bound
// states, which node counts enumerate; each is then followed to its pole.
import type { Interval, ResolvedQuasiboundStates, SolverContext, SolverOutputBase, SolverValue } from "@eigenwave/core";
import { Complex } from "@eigenwave/math";
import { continuumOf, type Survey } from "@eigenwave/solver-kit/internal";
import { buildMesh } from "../mesh/mesh";
import { decayingEnd } from "../mesh/mesh-ends";
import { SeparatedFinder } from "../search/separated";
import { spectrumBelow } from "../search/spectrum";
import { type BarrierTop, barrierTops } from "./barriers";
import { FarField, negligibleBeyond } from "./far-field";
import type { Leak } from "./leak";
import { ownPoles } from "./own-poles";
import { findPole, type Pole } from "./poles";
import { radialMesh, surveyFromThreshold } from "./radial";

export function resonances(
  problem: ResolvedQuasiboundStates,
  tolerance: number,
  context: SolverContext,
): SolverOutputBase {
  const { survey, threshold } = surveyFromThreshold(problem.potential, problem.kinetic, problem.l, problem.domain);
  const [low, high] = problem.between.map((energy) => energy - threshold);
  const { l } = problem;
  const bare =
    Number.isInteger(l) && l > 0
      ? surveyFromThreshold(problem.potential, problem.kinetic, 0, problem.domain).survey
      : undefined;
  const search = new Search(survey, bare && { survey: bare, l }, tolerance, context);
  const values: SolverValue[] = [];
  const doubts: string[] = [];
  const warnings: string[] = [];
  const add = (index: number, { energy, error, imagError }: Pole): void => {
    const value = energy.re + threshold;
    values.push({ index, value, imag: energy.im + 0, error: error + Number.EPSILON * Math.abs(threshold), imagError });
  };

  const bound = search.boundLevels(low, high);
  for (const { index, value, error } of bound.levels) add(index, { energy: new Complex(value), error, imagError: 0 });
  if (bound.levels.length > 0)
    warnings.push(`Levels below the threshold at ${threshold} are bound, and have no width.`);

  const tops = barrierTops(survey);
  let floor = 0;
  for (const top of tops) {
    const window: Interval = [Math.max(low, floor), Math.min(high, top.height)];
    const poles = window[0] <= window[1] ? search.behind(top, window, bound.count) : [];
    for (const { index, pole } of poles) {
      if (pole === undefined) doubts.push(`Level ${index} could not be followed to a pole of its own.`);
      else if (pole.energy.re + pole.error > window[0] && pole.energy.re - pole.error <= window[1]) add(index, pole);
    }
    floor = top.height;
  }
  if (tops.length === 0) warnings.push("The potential has no barrier with a well behind it.");
  else if (high > floor) warnings.push(`The barrier's top is at ${floor + threshold}; no level above that is sought.`);
  return { values: values.sort((a, b) => a.value - b.value), doubts, warnings };
}

class Search {
  private readonly checkpoint = (): void => this.context.checkpoint();
  private readonly allowance = (energy: number): number => this.tolerance * Math.abs(energy);

  constructor(
    private readonly survey: Survey,
    /** The potential without its centrifugal term, if that has a whole l. */
    private readonly bare: { readonly survey: Survey; readonly l: number } | undefined,
    private readonly tolerance: number,
    private readonly context: SolverContext,
  ) {}

  boundLevels(low: number, high: number): { count: number; levels: { index: number; value: number; error: number }[] } {
    const { survey, tolerance, allowance, checkpoint } = this;
    const continuum = continuumOf(survey);
    // An attractive Coulomb tail has no last bound level to count from.
    const ceiling = continuum.accumulates ? Math.min(high, -1e-6 * Math.abs(survey.profile.lowest.effective)) : 0;
    const { finder, count, mesh } = spectrumBelow(survey, continuum, ceiling, {
      tolerance,
      allowance,
      checkpoint,
      lenient: true,
      lowestShare: 0,
    });
    const below = (energy: number): number =>
      energy >= mesh.top ? count : energy === -Infinity ? 0 : finder.count(energy);
    const [first, last] = [below(low), below(high)];
    const levels = Array.from({ length: Math.max(last - first, 0) }, (_, j) => finder.level(first + j));
    return { count: continuum.accumulates ? 0 : count, levels };
  }

  /** The poles of all levels behind this barrier that could lie in the window. */
  behind(top: BarrierTop, [low, high]: Interval, boundCount: number): { index: number; pole: Pole | undefined }[] {
    const { tolerance, checkpoint } = this;
    const { features } = this.survey;
    const breakpoints = [...new Set([...features.breakpoints, top.x])].sort((a, b) => a - b);
    const survey = { ...this.survey, features: { ...features, breakpoints } };
    const innermost = survey.profile.samples.find((sample) => sample.effective < top.height)?.x ?? top.x;
    const stretch = { from: Math.min(innermost, top.x), to: top.x, wavenumber: 0 };
    const inner = buildMesh(survey, top.height, { tolerance, lenient: false, lowestShare: 0, stretch, checkpoint });
    const held = decayingEnd(inner.cells[inner.cells.length - 1], -1, { level: top.height, drift: 0, area: 0 });
    const ceiling = top.height * (1 - 16 * Number.EPSILON);
    const finder = new SeparatedFinder(
      { ...inner, ends: [inner.ends[0], held], top: ceiling },
      top.height,
      this.allowance,
    );
    // Holding the barrier up moves a level by less than the gap to the next.
    const first = Math.max(finder.count(Math.min(low, ceiling)) - 1, boundCount);
    const last = Math.min(finder.count(Math.min(high, ceiling)) + 1, finder.count(ceiling));
    const guesses = Array.from({ length: Math.max(last - first, 0) }, (_, j) => finder.level(first + j));

    let leak: Leak | undefined;
    let lowestEnergy = Infinity;
    const follow = (start: Complex, stride: number): Pole | undefined => {
      let pole: Pole | undefined = { energy: start.mul(start), error: Infinity, imagError: Infinity };
      // The mesh has to reach further out the lower the pole turns out to be.
      for (let round = 0; pole?.error === Infinity && round < 8; round++) {
        if (leak === undefined || pole.energy.abs() < 2 * lowestEnergy) {
          lowestEnergy = pole.energy.abs() / (round === 0 ? 4 : 100);
          leak = this.leak(survey, top, lowestEnergy);
        }
        pole = findPole(leak, pole.energy, lowestEnergy, stride);
      }
      return pole;
    };

    const wavenumbers = guesses.map(({ value }) => Math.sqrt(Math.max(value, 1e-12 * top.height)));
    const boxSpacing = Math.PI / (top.x * survey.profile.lowest.speed);
    const poles = ownPoles(wavenumbers, boxSpacing, follow, (fraction) => this.context.progress(fraction));
    return guesses.map(({ index }, j) => ({ index, pole: poles[j] }));
  }

  private leak(survey: Survey, top: BarrierTop, lowestEnergy: number): Leak {
    const { tolerance, checkpoint } = this;
    const farField = new FarField([survey], Math.sqrt(lowestEnergy), tolerance, false, top.x);
    const radial = radialMesh([survey], {
      radius: farField.radius,
      lowestEnergy,
      highestEnergy: top.height,
      tolerance,
      checkpoint,
    });
    const barrier = radial.cells.findLastIndex(({ real }) => real.from < top.x) + 1;
    const lastBreakpoint = survey.features.breakpoints.findLast((x) => x <= farField.radius) ?? 0;
    const { bare } = this;
    const rest = bare && negligibleBeyond(bare.survey, 1e-3 * tolerance * Math.sqrt(lowestEnergy));
    const edge = rest ? radial.cells.findIndex(({ real }) => real.to >= Math.max(rest.radius, top.x)) + 1 : 0;
    const free = bare && rest && edge > 0 ? { l: bare.l, edge, area: rest.area } : undefined;
    return { radial, farField, barrier, lastBreakpoint, free };
  }
}
