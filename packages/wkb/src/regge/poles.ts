import {
  EigenwaveError,
  InterruptedError,
  isEigenwaveError,
  type ResolvedReggePoles,
  type SolverContext,
  type SolverOutput,
  type SolverValue,
} from "@eigenwave/core";
import type { Complex } from "@eigenwave/math";
import type { Order } from "../phase-terms";
import { originsOf } from "./origins";
import { DEPTH, obstacle, type Path, pathFrom } from "./paths";
import { Radial } from "./radial";
import { type Pole, PoleString, type Root } from "./string";
import { distanceToPole } from "./wronskian";

/** What the check resolves, as a phase. */
const CHECK_FLOOR = Math.exp(-2 * DEPTH) / 5;

export function whyNoPoles({ potential }: ResolvedReggePoles): string | undefined {
  for (const part of potential.imaginary ? [potential, potential.imaginary] : [potential]) {
    if (part.complex === undefined) return "it needs values at complex r, which a table or a plain function lacks";
    const [x] = part.features(0, Infinity).breakpoints;
    if (x !== undefined)
      return `it needs an analytic potential, and this one may have a jump, kink or pole at r = ${x}`;
  }
  return undefined;
}

export function solveReggePoles(
  problem: ResolvedReggePoles,
  order: Order,
  context: SolverContext<unknown>,
): SolverOutput<"regge-poles"> {
  const { potential, poles } = problem;
  const radial = new Radial(problem);
  const landmarks = [potential, potential.imaginary].flatMap((part) => part?.features(0, Infinity).landmarks ?? []);
  const string = leadingString(radial, originsOf(radial, potential, landmarks), () => context.checkpoint());
  const values: SolverValue[] = [];
  const turningPoints: [Complex, Complex][] = [];
  const doubts: string[] = [];
  for (let n = poles.from; n <= poles.to; n++) {
    context.progress((n - poles.from) / (poles.to - poles.from + 1));
    const pole = string.pole(n, order);
    const { lambda, centre, half } = pole;
    const error = errorOf(radial, pole, n, landmarks);
    if (typeof error === "string" && doubts.length === 0) doubts.push(`l${n} may be no pole: ${error}.`);
    values.push({ value: lambda.re - 0.5, imag: lambda.im, error: typeof error === "string" ? Infinity : error });
    turningPoints.push([centre.sub(half), centre.add(half)]);
  }
  context.countEvaluations(radial.evaluations);
  return { values, doubts, turningPoints: turningPoints.map(([a, b]) => [{ ...a }, { ...b }]) };
}

/** The first string whose lowest member joins the regular wave to the outgoing one. */
function leadingString(radial: Radial, origins: readonly Complex[], checkpoint: () => void): PoleString {
  for (const origin of origins) {
    const strings = [1, -1].map((sign) => new PoleString(radial, origin, sign, checkpoint));
    for (const string of strings.sort((a, b) => b.rise - a.rise)) {
      try {
        if (pathsOf(radial, string.reach(0)) !== undefined) return string;
      } catch (error) {
        if (error instanceof InterruptedError || !isEigenwaveError(error)) throw error;
      }
    }
  }
  const need = "it needs a repulsive core, or a well inside a centrifugal barrier";
  throw new EigenwaveError("unsupported", `no two turning points join the regular wave to the outgoing one; ${need}`);
}

function pathsOf(radial: Radial, pole: Root): [Path, Path] | undefined {
  const inner = pathFrom(radial, pole.lambda, pole, -1);
  const outer = inner && pathFrom(radial, pole.lambda, pole, 1);
  return outer && [inner, outer];
}

/** The last term, or what the check finds if that is more. A reason, if the pole cannot be vouched for. */
function errorOf(radial: Radial, pole: Pole, n: number, landmarks: readonly number[]): number | string {
  const { lambda, slope, lastTerm, residual, degree } = pole;
  const paths = pathsOf(radial, pole);
  if (paths === undefined) return "its turning points do not join the regular wave to the outgoing one";
  const x = obstacle(radial, lambda, paths, landmarks);
  if (x !== undefined)
    return `the potential near r = ${x.toPrecision(3)} reflects a wave that the condition leaves out`;
  // A wave with more zeros than the integrands have terms is too fine for them to reflect.
  const isSafe = lastTerm > 0 && n > degree && paths.every(({ isCalm }) => isCalm);
  const mismatch = isSafe ? 0 : distanceToPole(radial, pole, n, paths) * slope.abs() + CHECK_FLOOR;
  if (mismatch === Infinity) return "the equation itself does not confirm it";
  // A large one is beyond what a linear estimate can place.
  const measured = mismatch * (mismatch < 0.01 ? 1.25 : 3);
  return Math.max(lastTerm + residual, measured) / slope.abs() + 16 * Number.EPSILON * lambda.abs();
}
