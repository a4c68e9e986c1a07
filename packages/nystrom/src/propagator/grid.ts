// Evenly spaced nodes in a mapped variable, with the paper's piecewise Lagrange interpolation between them.
import type { Interval } from "@eigenwave/core";
import { Stencil, stencilStart } from "../shared/lagrange";

export interface CoordinateMap {
  toPlace(x: number): number;
  toPosition(place: number): number;
  /** dx per unit of place. */
  stretch(x: number): number;
}

export const logarithmicMap = (origin: number): CoordinateMap => ({
  toPlace: (x) => Math.log(x - origin),
  toPosition: (place) => origin + Math.exp(place),
  stretch: (x) => x - origin,
});

export const sinhMap = (centre: number, width: number): CoordinateMap => ({
  toPlace: (x) => Math.asinh((x - centre) / width),
  toPosition: (place) => centre + width * Math.sinh(place),
  stretch: (x) => Math.hypot(width, x - centre),
});

/** Taddei (1997), eq. (49). */
export const exponentialMap = (origin: number, rate: number): CoordinateMap => ({
  toPlace: (x) => -Math.expm1(-rate * (x - origin)),
  toPosition: (place) => origin - Math.log1p(-place) / rate,
  stretch: (x) => Math.exp(rate * (x - origin)) / rate,
});

/** The waves vanish at both ends, so only the nodes between them carry values. */
export class Grid {
  readonly positions: Float64Array;
  readonly weights: Float64Array;
  readonly stencil: Stencil;
  private readonly step: number;

  /** With `isPadded` the stencils stay central, and find zeros beyond the ends. Otherwise they lean inwards. */
  constructor(
    private readonly map: CoordinateMap,
    private readonly places: Interval,
    readonly cells: number,
    width: number,
    private readonly isPadded: boolean,
  ) {
    this.step = (places[1] - places[0]) / cells;
    this.positions = Float64Array.from({ length: cells - 1 }, (_, i) => this.edge(i + 1));
    this.weights = this.positions.map((x) => this.step * map.stretch(x));
    this.stencil = Stencil.uniform(width);
  }

  edge(cell: number): number {
    return this.map.toPosition(cell === this.cells ? this.places[1] : this.places[0] + cell * this.step);
  }

  /** In cells from the left end; node i is at i + 1. */
  coordinate(x: number): number {
    return (this.map.toPlace(x) - this.places[0]) / this.step;
  }

  /** The edge at which the stencil of a cell starts. */
  startOf(cell: number): number {
    const width = this.stencil.nodes.length;
    return this.isPadded ? cell + 1 - (width >> 1) : stencilStart(cell + 1, width, this.cells + 1);
  }

  interpolate(values: ArrayLike<number>, x: number): number {
    return this.valueAndSlope(values, x)[0];
  }

  valueAndSlope(values: ArrayLike<number>, x: number): [number, number] {
    const coordinate = this.coordinate(x);
    if (!(coordinate > 0 && coordinate < this.cells)) return [0, 0];
    const start = this.startOf(Math.floor(coordinate));
    const at = (offset: number): number => this.stencil.interpolate(values, start - 1, coordinate - start + offset);
    const nudge = 1 / 256;
    const slope = (8 * (at(nudge) - at(-nudge)) - (at(2 * nudge) - at(-2 * nudge))) / (12 * nudge);
    return [at(0), slope / (this.step * this.map.stretch(x))];
  }
}
