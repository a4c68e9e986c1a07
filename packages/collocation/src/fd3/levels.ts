// The levels of a chain: isolated by Sturm's count, then found by Rayleigh quotient iteration.
import { symmetricEigen } from "@eigenwave/core-linalg";
import { regularParameter, stretchAt, unmapped } from "../grid/chart";
import { bisectLevel, levelScale, type Plan } from "../levels/plan";
import type { GridLevel, GridLevels } from "../levels/solve";
import { firstLobeSign, scrambled, type Wave } from "../levels/waves";
import type { Chain } from "./chain";

interface Mode {
  readonly value: number;
  readonly noise: number;
  readonly values: Float64Array;
}

const MAX_ITERATIONS = 8;
const MAX_COMPANIONS = 4;
const MAX_WIDENINGS = 60;
/** Levels closer than this, relatively, are made orthogonal by hand. */
const CLOSE = 1e-6;

export function levelsOf(
  chain: Chain,
  plan: Plan,
  isCorrected: boolean,
  isSettled: (position: number) => boolean,
): GridLevels {
  const { from, to, bottom, census, continuum } = plan;
  let [low, high] = [bottom, census.energy];
  for (let j = 0; j < MAX_WIDENINGS && chain.countBelow(low) > 0; j++) low -= high - low;
  for (let j = 0; j < MAX_WIDENINGS && high < continuum.ceiling && chain.countBelow(high) <= to; j++) {
    high = Math.min(2 * high - low, continuum.ceiling);
  }
  const total = chain.countBelow(high);
  const support = [chain.segments[0].chart.from, census.region.edges[1].x] as const;
  const modes = new Map<number, Mode>();
  function modeAt(index: number): Mode {
    const mode = modes.get(index) ?? modeOf(chain, { ...plan, bottom: low }, index, high, [...modes.values()]);
    modes.set(index, mode);
    return mode;
  }
  /** Eq. (22) is a first-order perturbation, so levels that are closer than it is large take it together. */
  function corrected(index: number): { value: number; bias?: number } {
    const { value, values } = modeAt(index);
    const correction = chain.errorIntegral(values, values);
    const first = Math.min(
      index,
      Math.max(index - MAX_COMPANIONS, chain.countBelow(Math.max(low, value - 30 * correction))),
    );
    const end = Math.max(
      index + 1,
      Math.min(index + MAX_COMPANIONS + 1, chain.countBelow(Math.min(high, value + 30 * correction))),
    );
    if (end - first === 1) return { value: value + correction };
    const group = Array.from({ length: end - first }, (_, j) => modeAt(first + j));
    const matrix = group.map((a) =>
      group.map((b) => (a === b ? a.value - value : 0) + chain.errorIntegral(a.values, b.values)),
    );
    const shifts = symmetricEigen(matrix).values;
    const own = shifts[index - first];
    const gap = Math.min(...shifts.filter((_, j) => j !== index - first).map((shift) => Math.abs(shift - own)));
    // Extrapolation cannot see a tunnel splitting that is smaller than the h⁴ term.
    const fourth = (2 * correction ** 2) / levelScale(plan, value);
    return { value: value + own, bias: gap < 10 * fourth ? Math.min(gap, fourth) : 0 };
  }
  const levels: (GridLevel | undefined)[] = [];
  for (let index = from; index <= Math.min(to, total - 1); index++) {
    if (isSettled(index - from)) continue;
    const { value, noise, values } = modeAt(index);
    const shape = (): { waves: Wave[] } => ({ waves: [waveOf(chain, values)] });
    levels[index - from] = { ...(isCorrected ? corrected(index) : { value }), noise, support, shape };
  }
  return levels;
}

function modeOf(chain: Chain, plan: Plan, index: number, high: number, earlier: readonly Mode[]): Mode {
  const count = (energy: number): number => chain.countBelow(energy);
  let [shift, width] = [high, Infinity];
  for (let fraction = 1e-3; fraction > 1e-16; fraction /= 100) {
    shift = bisectLevel(plan, count, index, fraction, [Math.max(plan.bottom, shift - width), shift]);
    width = 2 * fraction * levelScale(plan, shift);
    if (count(shift - 10 * width) >= index && count(shift + 10 * width) <= index + 1) break;
  }
  const neighbours = earlier.filter(({ value }) => Math.abs(shift - value) < CLOSE * levelScale(plan, shift));
  let mode: Mode = { value: Infinity, noise: 0, values: scrambled(chain.mass.length, index) };
  for (let iteration = 0; ; iteration++) {
    const values = chain.solve(Math.abs(mode.value - shift) < width ? mode.value : shift, mode.values);
    for (const other of [...neighbours, ...neighbours]) {
      const overlap = chain.overlap(other.values, values);
      for (let i = 0; i < values.length; i++) values[i] -= overlap * other.values[i];
    }
    const norm = Math.sqrt(chain.overlap(values, values));
    for (let i = 0; i < values.length; i++) values[i] /= norm;
    const { value, noise } = chain.quotient(values);
    const change = Math.abs(value - mode.value);
    mode = { value, noise: noise + change, values };
    if (change <= noise || iteration === MAX_ITERATIONS) return mode;
  }
}

/** The cubic through the four nearest nodes. */
function waveOf({ segments }: Chain, values: Float64Array): Wave {
  const charts = segments.map(({ chart }) => chart);
  const sign = firstLobeSign(values);
  return (x) => {
    const { chart, start, steps, factor } = segments[stretchAt(charts, x)];
    const t = regularParameter(chart, x);
    const place = ((t + 1) * steps) / 2;
    const first = Math.min(Math.max(Math.floor(place) - 1, 0), steps - 3);
    const [a, b, c, d] = values.subarray(start + first, start + first + 4);
    const [s, second, third] = [place - first, (a - 2 * b + c) / 2, (d - 3 * c + 3 * b - a) / 6];
    const value = a + s * (b - a + (s - 1) * (second + (s - 2) * third));
    const slope = b - a + (2 * s - 1) * second + (3 * s * s - 6 * s + 2) * third;
    return unmapped(chart.at(t), sign * factor * value, (sign * factor * slope * steps) / 2);
  };
}
