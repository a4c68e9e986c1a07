// Curves on a pair of axes: plain data, and its chart.
import type { TopLevelSpec } from "vega-lite";
import { logAxis } from "./log-axis";
import { disguised, type Layer } from "./series";
import { seriesStyle } from "./theme";

export interface Curve {
  /** Curves of one name share an entry in the legend; one without a name has none. */
  readonly name?: string;
  readonly x: readonly number[];
  /** A value that is not finite breaks the curve. */
  readonly y: readonly number[];
  /** `line` by default. */
  readonly draw?: "line" | "dashes" | "dots" | "line and dots";
  readonly color: string;
  /** Shades between the curve and this height. */
  readonly baseline?: number;
  /** Written after its last point, or after its baseline. */
  readonly label?: string;
}

export interface Figure {
  readonly title?: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly curves: readonly Curve[];
  /** By default, what the curves need. Whatever lies outside is cut off. */
  readonly xRange?: readonly [number, number];
  readonly yRange?: readonly [number, number];
  readonly isLogarithmic?: boolean;
}

export const colorAt = (place: number): string => seriesStyle(place).color;

/** True for positive values that span so many decades that a linear axis would hide most of them. */
export function spansDecades(values: readonly number[]): boolean {
  const positive = values.filter((value) => value > 0).sort((a, b) => a - b);
  return values.every((value) => !(value < 0)) && positive[positive.length - 1] > 1e3 * positive[0];
}

function linearAxis(title: string, range: Figure["xRange"], values: readonly number[]): object {
  const largest = (range ?? values).reduce(
    (most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  const isExtreme = largest > 0 && (largest < 1e-3 || largest >= 1e6);
  const isWhole = largest < 1e6 && values.every(Number.isInteger);
  return {
    title,
    scale: range ? { domain: range, nice: false, zero: false } : { zero: false, nice: false, padding: 10 },
    axis: {
      format: isExtreme ? ".10~e" : ".12~g",
      tickCount: 6,
      grid: false,
      labelFlush: false,
      ...(isWhole && { tickMinStep: 1 }),
    },
  };
}

export function figureChart(figure: Figure): TopLevelSpec {
  const { curves, isLogarithmic } = figure;
  const [xs, ys] = [curves.flatMap(({ x }) => x), curves.flatMap(({ y }) => y)];
  const x = linearAxis(figure.xTitle, figure.xRange, xs);
  const y = isLogarithmic ? logAxis(figure.yTitle, ys) : linearAxis(figure.yTitle, figure.yRange, ys);
  const isDrawable = (value: number): boolean => Number.isFinite(value) && !(isLogarithmic && value <= 0);
  const rowsOf = (wanted: (curve: Curve) => boolean): object[] =>
    curves.flatMap((curve, id) => {
      const { color, baseline } = curve;
      return wanted(curve)
        ? curve.x.map((x, order) => ({
            x,
            y: isDrawable(curve.y[order]) ? curve.y[order] : null,
            id,
            order,
            color,
            baseline,
          }))
        : [];
    });
  const color = { field: "color", type: "nominal", scale: null } as const;
  const path = { color, detail: { field: "id" }, order: { field: "order", type: "quantitative" } } as const;
  const drawn = (...styles: Curve["draw"][]): object[] => rowsOf(({ draw = "line" }) => styles.includes(draw));
  const named = new Map(curves.flatMap(({ name, color }) => (name === undefined ? [] : [[name, color]])));
  const labels = curves.flatMap(({ label, x, y, color, baseline }) =>
    label ? [{ label, x: x.at(-1), y: baseline ?? y.at(-1), color }] : [],
  );
  const layers: Layer[] = [
    {
      data: { values: rowsOf(({ baseline }) => baseline !== undefined) },
      mark: { type: "area", opacity: 0.18, clip: true },
      encoding: { color, detail: path.detail, y2: { field: "baseline" } },
    },
    {
      data: { values: drawn("dashes") },
      mark: { type: "line", strokeDash: [4, 3], strokeWidth: 0.9, clip: true },
      encoding: path,
    },
    { data: { values: drawn("line", "line and dots") }, mark: { type: "line", clip: true }, encoding: path },
    {
      data: { values: drawn("dots", "line and dots") },
      mark: { type: "circle", opacity: 1, size: 30, clip: true },
      encoding: { color },
    },
    {
      data: { values: labels },
      mark: { type: "text", align: "left", dx: 5, fontSize: 11 },
      encoding: { color, text: { field: "label" } },
    },
    {
      data: { values: [...named.keys()].map((name) => ({ name, x: null, y: null })) },
      mark: { type: "point" },
      encoding: {
        fill: {
          field: "name",
          scale: { domain: [...named.keys()], range: [...named.values()] },
          legend: { title: null, symbolStrokeWidth: 0, symbolOpacity: 1 },
        },
      },
    },
  ];
  const spec: TopLevelSpec = {
    title: figure.title,
    width: 520,
    height: 360,
    encoding: { x: { field: "x", type: "quantitative", ...x }, y: { field: "y", type: "quantitative", ...y } },
    layer: layers.filter(({ data }) => (data as { values: object[] }).values.length > 0),
    config: { aria: false },
  };
  return JSON.parse(JSON.stringify(spec, disguised));
}
