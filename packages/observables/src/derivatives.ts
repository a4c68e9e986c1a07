// The derivative of each level by a parameter. By Hellmann and Feynman it is ∫ [∂p·y′² + (∂q − λ·∂w)·y²] dx. Where the
// parameter also moves an end, a condition or a jump, or a term is non-local, the levels themselves are differenced.
import { isEigenwaveError } from "@eigenwave/core";
import { blocksOf, Elements, type Estimate, type Form } from "./elements";
import { type Coefficient, type Equation, equationOf, placesOf } from "./equation";
import type { Integral } from "./grid";
import type { Level, LevelSet } from "./level-set";

/** Central differences at steps h, h/2, h/4 and h/8 combine to eighth order, and the last three to sixth. */
const EIGHTH_ORDER = [-1 / 2835, 84 / 2835, -1344 / 2835, 4096 / 2835];
const SIXTH_ORDER = [0, 1 / 45, -20 / 45, 64 / 45];
const MAX_SHRINKS = 60;

export function parameterDerivatives(set: LevelSet, name: string): Estimate[] {
  const value = set.equation.parameters[name];
  const parametersAt = (offset: number): LevelSet["problem"]["parameters"] => ({
    ...set.problem.parameters,
    [name]: value + offset,
  });
  const equationAt = (offset: number): Equation => equationOf({ ...set.problem, parameters: parametersAt(offset) });
  // A power of two, so that the offsets are exact.
  const firstStep = 2 ** Math.floor(Math.log2(Math.abs(value) / 16 || 1));

  const step = shrunk(firstStep, (trial) => [trial, -trial].every(equationAt));
  const moves = [step, -step].some((offset) => framework(equationAt(offset)) !== framework(set.equation));
  if (!set.equation.isLocal || moves) {
    return differenced(step, (offset) => set.solveAgain(0, parametersAt(offset)).values, set.levels.length);
  }
  return blocksOf(set.levels).flatMap((block) => hellmannFeynman(set.equation, block, equationAt, step));
}

/** The first of a falling series of steps that is accepted, and at which the problem is still valid. */
function shrunk(first: number, accepts: (step: number) => boolean): number {
  let step = first;
  for (let count = 0; count < MAX_SHRINKS; count++, step /= 4) {
    try {
      if (accepts(step)) break;
    } catch (error) {
      if (!isEigenwaveError(error) || count === MAX_SHRINKS - 1) throw error;
    }
  }
  return step;
}

function framework({ resolved, functions }: Equation): string {
  return JSON.stringify([resolved.domain.map(String), resolved.boundary, placesOf(functions, resolved.domain, false)]);
}

/** Dividing through by `kinetic` keeps the conditions on u′ what they are. */
function coefficientsOf(equation: Equation, reference: Equation): Coefficients {
  if (equation.resolved.kind === "sturm-liouville") return equation;
  const ratio = reference.p(0) / equation.p(0);
  return { p: reference.p, q: (x) => ratio * equation.q(x), w: () => ratio };
}

type Coefficients = Pick<Equation, "p" | "q" | "w">;

/** ∫ [p·a′·b′ + (q − λ·w)·a·b] dx. */
function quadraticForm(elements: Elements, { p, q, w }: Coefficients): Form {
  const { grid } = elements;
  const [stiffness, potential, weight] = [grid.sample(p), elements.multiplying(q), elements.multiplying(w)];
  return (a, b, energy) => {
    const pieces = [grid.integrate(a, stiffness, b, "derivatives"), potential(a, b, energy), weight(a, b, energy)];
    const sum = (key: keyof Integral, factor: number): number =>
      pieces[0][key] + pieces[1][key] + factor * pieces[2][key];
    return { value: sum("value", -energy), error: sum("error", Math.abs(energy)), size: sum("size", Math.abs(energy)) };
  };
}

function hellmannFeynman(
  equation: Equation,
  levels: readonly Level[],
  equationAt: (offset: number) => Equation,
  firstStep: number,
): Estimate[] {
  const { w, functions, resolved } = equation;
  const at = (offset: number): Coefficients => coefficientsOf(equationAt(offset), equation);
  const combined = (part: (name: keyof Coefficients) => Coefficient): Coefficients => {
    const q = part("q");
    // A wall does not change with the parameter, and has no weight.
    return { p: part("p"), q: (x) => (Number.isFinite(equation.q(x)) ? q(x) : 0), w: part("w") };
  };
  const own = combined((name) => equation[name]);
  const setting = { domain: resolved.domain, w, weight: own.q, functions };
  const rough = new Elements(levels, setting);
  const sizesOf = (coefficients: Coefficients): number[] => {
    const form = quadraticForm(rough, coefficients);
    return levels.map(({ wave, energy }) => form(wave, wave, energy).size);
  };
  const sizes = sizesOf(own);
  const kinetic = sizesOf({ p: own.p, q: () => 0, w: () => 0 });
  const slack = kinetic.map((energy, j) => 0.05 * Math.max(energy, 1e-3 * Math.max(...kinetic), 1e-6 * sizes[j]));

  // A step is small if it changes the equation by little of the kinetic energy, wherever the level has weight.
  const step = shrunk(firstStep, (trial) =>
    [at(trial), at(-trial)].every((moved) =>
      sizesOf(combined((name) => (x) => moved[name](x) - equation[name](x))).every((change, j) => change <= slack[j]),
    ),
  );
  const pairs = EIGHTH_ORDER.map((_, k) => [at(step / 2 ** k), at(-step / 2 ** k)]);
  // The moved coefficients have whatever roughness the derivatives have, without the noise of a difference.
  const elements = new Elements(levels, { ...setting, others: Object.values(combined((name) => pairs[0][0][name])) });
  const [derivative, rougher] = [EIGHTH_ORDER, SIXTH_ORDER].map((weights) => {
    const difference = (name: keyof Coefficients) => (x: number) =>
      pairs.reduce((sum, [up, down], k) => sum + (weights[k] * 2 ** k * (up[name](x) - down[name](x))) / (2 * step), 0);
    return quadraticForm(elements, combined(difference));
  });
  return levels.map((level, j) => {
    const { wave, energy, energyError } = level;
    const { value, error } = elements.between(level, level, derivative);
    const truncation = Math.abs(value - rougher(wave, wave, energy).value);
    const drift = Math.abs(value - derivative(wave, wave, energy + energyError).value);
    return { value, error: error + truncation + drift + (value === 0 ? 0 : (4 * Number.EPSILON * sizes[j]) / step) };
  });
}

/** Richardson's extrapolation over ever smaller steps, keeping each level's best. */
function differenced(firstStep: number, levelsAt: (offset: number) => readonly Estimate[], count: number): Estimate[] {
  const best: Estimate[] = Array.from({ length: count }, () => ({ value: 0, error: Infinity }));
  const slopes: Estimate[][] = [];
  for (let k = 0, step = firstStep; k < 16; k++, step /= 2) {
    const [up, down] = [levelsAt(step), levelsAt(-step)];
    // A level may cease to exist within a step.
    const slopeOf = (j: number): Estimate =>
      up[j] && down[j]
        ? { value: (up[j].value - down[j].value) / (2 * step), error: (up[j].error + down[j].error) / (2 * step) }
        : { value: 0, error: Infinity };
    slopes.push(best.map((_, j) => slopeOf(j)));
    if (k < 3) continue;
    let isGaining = false;
    for (let j = 0; j < count; j++) {
      const last = slopes.slice(-4).map((row) => row[j]);
      const combined = (weights: readonly number[]): number =>
        last.reduce((sum, { value }, i) => sum + weights[i] * value, 0);
      const noise = last.reduce((sum, { error }, i) => sum + Math.abs(EIGHTH_ORDER[i]) * error, 0);
      const value = combined(EIGHTH_ORDER);
      const error = noise + 4 * Math.abs(value - combined(SIXTH_ORDER));
      if (error < best[j].error) best[j] = { value, error };
      isGaining ||= !(2 * noise >= best[j].error && noise < Infinity);
    }
    if (!isGaining) break;
  }
  return best;
}
