import { FunctionError, suggestion } from "../errors";
import type { RealFunction } from "../real-function";
import { type Blend, blendSchemes, type Share } from "./blend";
import { continuationsOf } from "./continuation";
import { isMirrorSymmetric, middlesOf } from "./cross-validation";
import { toPieces } from "./pieces";
import { piecewiseFunction } from "./piecewise-function";
import { NAMED_SCHEMES } from "./schemes";
import { type Points, sortedPoints, type Table } from "./table";

/** The names that a table's `interpolation` may have. */
export const INTERPOLATIONS: readonly string[] = ["auto", ...NAMED_SCHEMES.keys()];

/** A parabola through a named scheme's distance from the blend, taken at mid-interval, can fall short of it. */
const SAFETY = 1.5;

/** The curve through a table's points. It is NaN outside its `range`. */
export function tableFunction(table: Table): RealFunction {
  const points = sortedPoints(table);
  const ends = continuationsOf(table, points);
  const named = namedScheme(table, points);
  return piecewiseFunction(toPieces(points, named ? everywhere(named, points) : blendOf(table, points).shares), ends);
}

/**
 * Two more curves through the same points: as far above the table's own, and as far below it, as the points leave
 * room for. Each strays to one side only, so that its effects on a level cannot cancel. They are built on demand.
 */
export function* alternativeInterpolations(table: Table): Generator<RealFunction, void> {
  for (const side of [1, -1] as const) yield bentInterpolation(table, { shape: "even", side });
}

/** The ways to stray from the curve: all to one side, to opposite sides of the lowest point, or to each in turn. */
export const BEND_SHAPES = ["even", "tilted", "alternating"] as const;

export interface Bend {
  readonly shape: (typeof BEND_SHAPES)[number];
  readonly side: 1 | -1;
}

/** A curve through the same points that strays by the whole margin in each interval. Mirror symmetry is kept. */
export function bentInterpolation(table: Table, { shape, side }: Bend): RealFunction {
  const points = sortedPoints(table);
  const named = namedScheme(table, points);
  const blend = blendOf(table, points);
  const shares = named ? everywhere(named, points) : blend.shares;
  const middles = named ? middlesOf(named.curve, points.x) : blend.middles;
  const last = middles.length - 1;
  const isMirrored = isMirrorSymmetric(points);
  const own = isMirrored ? points.y.subarray(0, (last + 3) >> 1) : points.y;
  const lowest = own.reduce((best, y, i) => (y < own[best] ? i : best), 0);
  const bulges = blend.margins.map((margin, i) => {
    const place = isMirrored ? Math.min(i, last - i) : i;
    const isFlipped = shape === "tilted" ? place < lowest : shape === "alternating" && place % 2 === 1;
    return (isFlipped ? -side : side) * (margin + SAFETY * Math.abs(middles[i] - blend.middles[i]));
  });
  return piecewiseFunction(toPieces(points, shares, bulges), continuationsOf(table, points));
}

/** The points in order, and for each interval the `auto` curve in its middle and how far the truth may lie from it. */
export function interpolationMargins(table: Table): Points & Pick<Blend, "middles" | "margins"> {
  const points = sortedPoints(table);
  const { middles, margins } = blendOf(table, points);
  return { ...points, middles, margins };
}

const blends = new WeakMap<Table, { points: Points; blend: Blend }>();

/** The curve and its alternatives share one blend, unless the caller has changed the points in between. */
function blendOf(table: Table, points: Points): Blend {
  const known = blends.get(table);
  const same = (a: Float64Array, b: Float64Array): boolean => a.length === b.length && a.every((v, i) => v === b[i]);
  if (known && same(known.points.x, points.x) && same(known.points.y, points.y)) return known.blend;
  const blend = blendSchemes(points);
  blends.set(table, { points, blend });
  return blend;
}

function everywhere(share: Share, { x }: Points): Share[][] {
  return new Array(x.length - 1).fill([share]);
}

function namedScheme({ interpolation = "auto" }: Table, points: Points): Share | undefined {
  if (interpolation === "auto") return undefined;
  const scheme = NAMED_SCHEMES.get(interpolation);
  if (scheme === undefined) {
    throw new FunctionError(`unknown interpolation "${interpolation}"; ${suggestion(interpolation, INTERPOLATIONS)}`);
  }
  if (scheme.radial && points.x[0] <= 0) {
    throw new FunctionError(`the interpolation "${interpolation}" needs x > 0, but the table starts at ${points.x[0]}`);
  }
  return { scheme, curve: scheme.through(points), weight: 1 };
}
