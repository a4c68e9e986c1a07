// The check on a level. The phase-integral series cannot see a wall behind a barrier, a kink or a narrow bump, however
// small its last term. So the equation is marched from both sides, and its zeros and its angle tell where the level is.
import { findHiddenWell } from "@eigenwave/core/survey";
import { Complex } from "@eigenwave/math";
import { HighOrderMarch } from "../high-order/march";
import { schroedingerCoefficient } from "../march/coefficient";
import { routeOf } from "../march/route";
import { type Context, StepLog } from "../march/scheme";
import { Wave } from "../march/wave";
import { type Landscape, severalWells } from "./landscape";

export interface Shot {
  /** Prüfer's angle: it rises with the energy, and is (n + 1)·π at level n. */
  readonly angle: number;
  readonly error: number;
  readonly doubts: readonly string[];
}

/** Behind this much barrier, ∫ √(−Q) dx, nothing shows in double precision. */
const DEPTH = 20;
const MOST_STRIDES = 4000;

export function shoot(landscape: Landscape, energy: number, localTolerance: number, context: Context): Shot {
  const { potential, kinetic, bottom, survey, isFree } = landscape;
  const { turningPoints, walls } = landscape.wellAt(energy);
  const width = turningPoints[1] - turningPoints[0];
  const middle = walls.includes(true) ? turningPoints[0] + width / 2 : bottom.x;
  const wavenumber = Math.max(Math.sqrt((energy - survey.equation.potential(middle)) / kinetic), 1 / width);
  const coefficient = schroedingerCoefficient(potential, kinetic, energy);
  let [angle, error] = [0, 0];
  const doubts: string[] = [];
  for (const side of [0, 1] as const) {
    const inwards = side === 0 ? 1 : -1;
    const from = startOf(landscape, energy, side, turningPoints[side], Math.abs(turningPoints[side] - middle));
    const isAtEnd = from === survey.equation.domain[side];
    const beyond = [from, survey.reach[side]].sort((a, b) => a - b);
    const hidden = !isAtEnd && findHiddenWell(survey, beyond[0], beyond[1], energy);
    if (typeof hidden === "object") throw severalWells(energy, from);
    const decay = Math.sqrt(Math.max(survey.equation.potential(from) - energy, 0) / kinetic);
    const isPinned = isAtEnd ? !isFree[side] : survey.ends[side].kind !== "open";
    const [value, slope] = isPinned ? [0, inwards * wavenumber] : [1, isAtEnd ? 0 : inwards * decay];
    const route = routeOf(potential, from, middle);
    const course = { coefficient, route, start: Wave.of(new Complex(value), new Complex(slope)), points: [middle] };
    const march = new HighOrderMarch(course, localTolerance, new StepLog(), context);
    march.zeros = 0;
    const [wave] = march.run();
    const turn = Math.atan((wavenumber * wave.re) / (inwards * wave.slopeRe));
    angle += Math.PI * march.zeros + (turn < 0 ? turn + Math.PI : turn);
    const scaled = (of: number, ofSlope: number): number => Math.hypot(wavenumber * of, ofSlope);
    error += scaled(wave.valueError, wave.slopeError) / scaled(wave.re, wave.slopeRe);
    doubts.push(...route.doubts);
  }
  return { angle, error: error + Number.EPSILON * angle, doubts };
}

/** Walks from a turning point into the barrier, until that is deep enough or the domain ends. */
function startOf({ survey, kinetic }: Landscape, energy: number, side: 0 | 1, turn: number, size: number): number {
  const { equation, ends, reach, features } = survey;
  const outwards = side === 0 ? -1 : 1;
  const isSingular = ends[side].kind === "singular";
  const limit = reach[side];
  const decayAt = (x: number): number => Math.sqrt(Math.max(equation.potential(x) - energy, 0) / kinetic);
  const end = ends[side];
  const marks = [...features.breakpoints, ...features.landmarks];
  // From there on the decaying solution is a plain exponential, however slowly it decays.
  const hasLevelled = (at: number): boolean =>
    end.kind === "open" &&
    Math.abs(equation.potential(at) - end.limit) <= Number.EPSILON * Math.abs(end.limit) &&
    !equation.opaque &&
    marks.every((mark) => outwards * (mark - at) < 0);
  let [x, decay, depth, stride] = [turn, 0, 0, size / 8];
  for (let count = 0; count < MOST_STRIDES && depth < DEPTH; count++) {
    const rest = outwards * (limit - x);
    if (!(rest > 0) || hasLevelled(x)) break;
    const length = Math.min(stride, isSingular ? rest / 2 : rest);
    const next = length === rest ? limit : x + outwards * length;
    const nextDecay = decayAt(next);
    if (length * nextDecay > DEPTH / 4 && length > 1e-12 * Math.abs(x)) {
      stride = length / 2;
      continue;
    }
    // Towards a singularity the two solutions part at least as x^(1/2) does.
    depth += Math.max(length * Math.min(decay, nextDecay), isSingular && length === rest / 2 ? Math.LN2 / 2 : 0);
    [x, decay, stride] = [next, nextDecay, 2 * length];
  }
  return x;
}
