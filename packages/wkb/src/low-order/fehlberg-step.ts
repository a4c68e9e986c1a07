// The Runge–Kutta–Fehlberg pair of orders 4 and 5.
import type { Transfer } from "../march/wave";
import type { Method } from "./method";

const NODES = [0, 1 / 4, 3 / 8, 12 / 13, 1, 1 / 2];
const STAGES = NODES.length;
/** A row for each stage, then the weights of the fourth and the fifth order. */
const TABLEAU = [
  [],
  [1 / 4],
  [3 / 32, 9 / 32],
  [1932 / 2197, -7200 / 2197, 7296 / 2197],
  [439 / 216, -8, 3680 / 513, -845 / 4104],
  [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -11 / 40],
  [25 / 216, 0, 1408 / 2565, 2197 / 4104, -1 / 5, 0],
  [16 / 135, 0, 6656 / 12825, 28561 / 56430, -9 / 50, 2 / 55],
].map((row) => Float64Array.from(row));

/** The derivative of the transfer matrix at each stage, entry by entry. */
const slopes = new Float64Array(4 * STAGES);

export const fehlberg: Method = {
  name: "rkf45",
  order: 4,
  expansions: 0,
  step(coefficient, from, to) {
    const step = to - from;
    const combined = (row: number): Transfer => {
      const weights = TABLEAU[row];
      let [a, b, c, d] = [0, 0, 0, 0];
      for (let j = 0; j < weights.length; j++) {
        a += weights[j] * slopes[4 * j];
        b += weights[j] * slopes[4 * j + 1];
        c += weights[j] * slopes[4 * j + 2];
        d += weights[j] * slopes[4 * j + 3];
      }
      return { a: 1 + step * a, b: step * b, c: step * c, d: 1 + step * d, logScale: 0 };
    };
    for (let stage = 0; stage < STAGES; stage++) {
      const node = NODES[stage];
      // Either end may be a jump.
      const isEnd = node === 0 || node === 1;
      const q = isEnd
        ? coefficient.beside(node === 0 ? from : to, (1 - 2 * node) * step)
        : coefficient.at(from + node * step, step);
      const { a, b, c, d } = combined(stage);
      slopes[4 * stage] = c;
      slopes[4 * stage + 1] = d;
      slopes[4 * stage + 2] = -q * a;
      slopes[4 * stage + 3] = -q * b;
    }
    return { kept: combined(STAGES + 1), other: combined(STAGES), phaseDoubt: 0 };
  },
};
