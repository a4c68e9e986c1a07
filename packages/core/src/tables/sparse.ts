// Whether a table has enough points to fix its well. A table that names its interpolation is the curve that it names.
import { type RealFunction, tableFunction } from "@eigenwave/functions";
import { interpolationMargins } from "@eigenwave/functions/internal";
import type { ResolvedBoundStates } from "../levels";
import type { ResolvedProblem } from "../problem";
import type { ResultValue } from "../result";
import type { TableUse } from "../table-diagnostics";

/** A well is not fixed if the curve at its bottom is uncertain by this share of its depth. */
const DEPTH_SHARE = 0.25;
/** With so many points in the lower half of a well, an uncertain interval is a step and no gap. */
const POINTS_IN_WELL = 5;
/** A level is not fixed if its `interpolationError` is this share of its height above the bottom. */
const HEIGHT_SHARE = 1;
/** Where a level has at most one point between its turning points, the estimate can be several times too small. */
const HEIGHT_SHARE_IF_UNSAMPLED = 0.25;

type Margins = ReturnType<typeof interpolationMargins>;

interface Gap {
  readonly interval: number;
  readonly reason: string;
}

/** A sentence for each table of a potential that is too sparse. Give it the values with their `interpolationError`. */
export function sparseTableDoubts(
  tables: readonly TableUse[],
  problem: ResolvedProblem,
  values: readonly ResultValue[],
): string[] {
  return tables.flatMap(({ path, table }) => {
    if (!path.startsWith("potential") || (table.interpolation ?? "auto") !== "auto") return [];
    const margins = interpolationMargins(table);
    const gap =
      problem.kind === "bound-states" && values.length > 0
        ? gapUnderLevel(margins, problem, values)
        : gapInWell(margins, tableFunction(table));
    if (gap === undefined) return [];
    const [from, to] = [0, 1].map((end) => Number(margins.x[gap.interval + end].toPrecision(6)));
    return [
      `The table of ${path} is too sparse between x = ${from} and ${to}: ${gap.reason}. ` +
        'Add points there, or name its "interpolation".',
    ];
  });
}

function gapUnderLevel(
  { x, margins }: Margins,
  { potential, domain }: ResolvedBoundStates,
  values: readonly ResultValue[],
): Gap | undefined {
  const [bottom] = potential.bounds(domain[0], domain[1]);
  const heights = x
    .filter((at) => at >= domain[0] && at <= domain[1])
    .map((at) => potential(at))
    .sort();
  const level = values.find(({ value, error, interpolationError = 0 }) => {
    const share = heights[1] <= value ? HEIGHT_SHARE : HEIGHT_SHARE_IF_UNSAMPLED;
    return interpolationError > share * (value - bottom) + error;
  });
  if (level === undefined) return undefined;
  const interval = widest(margins, (i) => {
    const [from, to] = [Math.max(x[i], domain[0]), Math.min(x[i + 1], domain[1])];
    return from < to && potential.bounds(from, to)[0] <= level.value;
  });
  if (interval === undefined) return undefined;
  const [shift, height] = [level.interpolationError ?? 0, level.value - bottom].map(rough);
  return {
    interval,
    reason: `other curves through its points move ${level.label} by ${shift}, and it lies ${height} above the bottom of the well`,
  };
}

function gapInWell({ x, y, margins }: Margins, curve: RealFunction): Gap | undefined {
  const lowest = y.reduce((best, value, i) => (value < y[best] ? i : best), 0);
  const highest = (part: Float64Array): number => part.reduce((most, value) => Math.max(most, value));
  const depth = Math.min(highest(y.subarray(0, lowest + 1)), highest(y.subarray(lowest))) - y[lowest];
  if (y.filter((value) => value < y[lowest] + depth / 2).length >= POINTS_IN_WELL) return undefined;
  const interval = widest(
    margins,
    (i) => i === lowest - 1 || i === lowest || curve.bounds(x[i], x[i + 1])[0] < y[lowest],
  );
  if (interval === undefined || !(depth > 0 && margins[interval] > DEPTH_SHARE * depth)) return undefined;
  return {
    interval,
    reason: `the curve there is uncertain by ${rough(margins[interval])}, in a well ${rough(depth)} deep`,
  };
}

/** The interval with the largest margin, of those that count. */
function widest(margins: Float64Array, counts: (interval: number) => boolean): number | undefined {
  let best: number | undefined;
  for (let i = 0; i < margins.length; i++) {
    if (margins[i] > (best === undefined ? 0 : margins[best]) && counts(i)) best = i;
  }
  return best;
}

function rough(value: number): number {
  return Number(value.toPrecision(2));
}
