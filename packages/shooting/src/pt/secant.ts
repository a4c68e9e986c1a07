// The secant method on ln Θ against ln λ, which is nearly a line: its slope falls from 1 to 1/2.

export interface Root {
  readonly lambda: number;
  /** d ln Θ/d ln λ. */
  readonly slope: number;
  /** The relative size of the last step, which bounds what is left. */
  readonly rest: number;
}

const MOST_SHOTS = 200;
const LONGEST_STEP = Math.log(16);
/** Over a shorter step, rounding spoils the slope. */
const SHORTEST_CHORD = 1e-9;
/** On too coarse a grid the phase may jump, or be negative. */
const STEEPEST = 1.5;
const LEAST_SHARE = 1e-6;

/** The λ at which the rising `phase` is `target`, to the relative `accuracy`. */
export function secant(
  phase: (lambda: number) => number,
  target: number,
  start: Pick<Root, "lambda" | "slope">,
  accuracy: number,
): Root {
  let { lambda, slope } = start;
  let [low, high] = [0, Infinity];
  let [previousMiss, step] = [NaN, 0];
  for (let shots = 0; shots < MOST_SHOTS; shots++) {
    const miss = Math.log(Math.max(phase(lambda) / target, LEAST_SHARE));
    if (Number.isNaN(miss)) throw new Error(`the integration broke down at λ = ${lambda}`);
    if (miss < 0) low = lambda;
    else high = lambda;
    const chord = (miss - previousMiss) / step;
    if (Math.abs(step) > SHORTEST_CHORD && chord > 0) slope = Math.min(chord, STEEPEST);
    step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, -miss / slope));
    const isStalled = Math.abs(miss) > Math.abs(previousMiss) / 2 && low > 0 && high < Infinity;
    let next = lambda + lambda * Math.expm1(step);
    if (Math.abs(step) > accuracy && (isStalled || next <= low || next >= high)) {
      next = low * Math.sqrt(high / low);
      step = Math.log(next / lambda);
    }
    if (Math.abs(step) <= accuracy) return { lambda: next, slope, rest: Math.abs(step) };
    [lambda, previousMiss] = [next, miss];
  }
  throw new Error(
    `the phase does not reach ${Math.round(target / Math.PI)}π: the grid is too coarse for that eigenvalue`,
  );
}
