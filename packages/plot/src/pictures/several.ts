// Pictures of more than one result.
import type { ResultBase, ResultValue } from "@eigenwave/core";
import { type Curve, colorAt, type Figure, spansDecades } from "../figure";
import { thinned, valueTitle } from "./axes";

const MAX_CURVES = 60;

/** Each solver's claimed errors, and its distance from the value that claims the least. */
export function comparisonFigure(results: readonly ResultBase<string>[]): Figure {
  const keyOf = ({ index }: ResultValue, place: number): number => index ?? place;
  const best = new Map<number, ResultValue>();
  for (const { values } of results) {
    for (const [place, entry] of values.entries()) {
      if (!(entry.error >= (best.get(keyOf(entry, place))?.error ?? NaN))) best.set(keyOf(entry, place), entry);
    }
  }
  const curves = results.flatMap(({ solver, values }, place): Curve[] => {
    const entries = thinned([...values.entries()], 500);
    const x = entries.map(([position, entry]) => keyOf(entry, position));
    const distances = entries.map(([, { value, imag = 0 }], j) => {
      const reference = best.get(x[j]) as ResultValue;
      return Math.hypot(value - reference.value, imag - (reference.imag ?? 0));
    });
    const claimed = entries.map(([, { error }]) => (error < Number.MAX_VALUE ? error : NaN));
    const common = { name: solver, color: colorAt(place) };
    // A lone value has no line to draw, so it gets a short one.
    const line = x.length === 1 ? { x: [x[0] - 0.4, x[0] + 0.4], y: [claimed[0], claimed[0]] } : { x, y: claimed };
    return [
      { ...common, ...line },
      { ...common, x, y: distances, draw: "dots" },
    ];
  });
  const title = "Claimed errors (lines), and distances from the best value (dots)";
  return { title, xTitle: "index", yTitle: `error of the ${valueTitle(results[0])}`, curves, isLogarithmic: true };
}

export interface SweepPoint extends Pick<ResultBase<string>, "kind" | "units" | "values"> {
  readonly parameters: Readonly<Record<string, number>>;
}

/** Each value against one parameter, with a curve for each setting of the others. A point that failed leaves a gap. */
export function sweepFigure(points: readonly SweepPoint[], parameter: string): Figure {
  const groups = new Map<string, SweepPoint[]>();
  for (const point of points) {
    const others = Object.entries(point.parameters).filter(([name]) => name !== parameter);
    const setting = others.map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`).join(", ");
    groups.set(setting, groups.get(setting) ?? []);
    groups.get(setting)?.push(point);
  }
  const keyOf = ({ index }: ResultValue, place: number): number => index ?? place;
  const labels = new Map(
    points.flatMap(({ values }) => values.map((entry, place) => [keyOf(entry, place), entry.label] as const)),
  );
  const keys = thinned(
    [...labels.keys()].sort((a, b) => a - b),
    Math.max(Math.floor(MAX_CURVES / groups.size), 1),
  );
  const curves = [...groups].flatMap(([setting, group], groupPlace) =>
    keys.map(
      (key, place): Curve => ({
        name: groups.size > 1 ? setting : keys.length <= 10 ? labels.get(key) : undefined,
        x: group.map(({ parameters }) => parameters[parameter]),
        y: group.map(({ values }) => values.find((entry, position) => keyOf(entry, position) === key)?.value ?? NaN),
        color: colorAt(groups.size > 1 ? groupPlace : place),
        draw: group.length <= 25 ? "line and dots" : "line",
      }),
    ),
  );
  const model = points.find(({ values }) => values.length > 0);
  if (model === undefined) return { xTitle: parameter, yTitle: "value", curves };
  const isLogarithmic = !model.kind.endsWith("-states") && spansDecades(curves.flatMap(({ y }) => y));
  return { xTitle: parameter, yTitle: valueTitle(model), curves, isLogarithmic };
}
