import { FunctionError, suggestion } from "../errors";
import type { RealFunction } from "../real-function";
import { type Blend, blendSchemes, type Share } from "./blend";
import { middlesOf } from "./cross-validation";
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
  const tail = checkedTail(table, points);
  const named = namedScheme(table, points);
  return piecewiseFunction(toPieces(points, named ? everywhere(named, points) : blendOf(table, points).shares), tail);
}

/**
 * Two more curves through the same points: as far above the table's own, and as far below it, as the points leave
 * room for. Each strays to one side only, so that its effects on a level cannot cancel. They are built on demand.
 */
export function* alternativeInterpolations(table: Table): Generator<RealFunction, void> {
  const points = sortedPoints(table);
  const tail = checkedTail(table, points);
  const named = namedScheme(table, points);
  const blend = blendOf(table, points);
  const shares = named ? everywhere(named, points) : blend.shares;
  const middles = named ? middlesOf(named.curve, points.x) : blend.middles;
  for (const side of [1, -1]) {
    const bulges = blend.margins.map((margin, i) => side * (margin + SAFETY * Math.abs(middles[i] - blend.middles[i])));
    yield piecewiseFunction(toPieces(points, shares, bulges), tail);
  }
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

function checkedTail({ tail }: Table, { x }: Points): Table["tail"] {
  if (tail === undefined) return undefined;
  const { limit, power } = tail;
  const end = x[x.length - 1];
  if (!Number.isFinite(limit)) throw new FunctionError(`the tail's limit must be a finite number, but is ${limit}`);
  if (!(power > 0 && power < Infinity)) throw new FunctionError(`the tail's power must be positive, but is ${power}`);
  if (end <= 0) throw new FunctionError(`a tail needs a table that ends at x > 0, but this one ends at ${end}`);
  return { limit, power };
}
