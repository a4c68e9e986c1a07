import { attachTraits } from "../create";
import { NO_FEATURES, risingInside } from "../points";
import type { RealFunction } from "../real-function";
import { sortedPoints, type Table } from "./table";

export const INTERPOLATIONS: readonly string[] = ["auto", "linear"];

/** The curve through a table's points. It is NaN outside its `range`. */
export function tableFunction(table: Table): RealFunction {
  const { x, y } = sortedPoints(table);
  const { tail } = table;
  const last = x.length - 1;
  const evaluate = (at: number): number => {
    if (tail && at > x[last]) return tail.limit + (y[last] - tail.limit) * (x[last] / at) ** tail.power;
    if (!(at >= x[0] && at <= x[last])) return NaN;
    const i = Math.max(0, x.findIndex((knot) => knot >= at) - 1);
    return y[i] + ((y[i + 1] - y[i]) * (at - x[i])) / (x[i + 1] - x[i]);
  };
  return attachTraits(evaluate, {
    range: [x[0], tail ? Infinity : x[last]],
    features: (from, to) => ({ ...NO_FEATURES, breakpoints: risingInside([...x], from, to) }),
  });
}

/** Other curves through the same points, which the data support about as well. */
export function alternativeInterpolations(table: Table): RealFunction[] {
  return [tableFunction({ ...table, interpolation: "linear" })];
}
