// Short Chebyshev series with complex coefficients, on the zeros. At these sizes a table of cosines beats an FFT.
import { Complex } from "@eigenwave/math";
import { chebyshevPoints } from "@eigenwave/quadrature";

export type Series = readonly Complex[];

const ZERO = new Complex(0);
const grids = new Map<number, { nodes: Float64Array; cosines: Float64Array }>();

function gridOf(size: number): { nodes: Float64Array; cosines: Float64Array } {
  const grid = grids.get(size) ?? {
    nodes: chebyshevPoints(size, "zeros"),
    cosines: Float64Array.from({ length: 4 * size }, (_, m) => Math.cos((Math.PI * m) / (2 * size))),
  };
  grids.set(size, grid);
  return grid;
}

/** Rising. */
export function nodesOf(size: number): Float64Array {
  return gridOf(size).nodes;
}

/** factor·Σ list[j]·cosines[start + j·stride], round the table. */
function cosineSum(list: Series, cosines: Float64Array, start: number, stride: number, factor: number): Complex {
  let re = 0;
  let im = 0;
  for (let j = 0, m = start; j < list.length; j++) {
    re += list[j].re * cosines[m];
    im += list[j].im * cosines[m];
    m += stride;
    if (m >= cosines.length) m -= cosines.length;
  }
  return new Complex(factor * re, factor * im);
}

/** From an even number of values. Terms at the end that are no larger than `floor` are left out. */
export function seriesOf(values: readonly Complex[], floor: number): Complex[] {
  const size = values.length;
  const { cosines } = gridOf(size);
  const left = values.slice(0, size / 2);
  const folded = [
    left.map((value, j) => values[size - 1 - j].add(value)),
    left.map((value, j) => values[size - 1 - j].sub(value)),
  ];
  const series = values.map((_, n) => cosineSum(folded[n % 2], cosines, n, 2 * n, (n === 0 ? 1 : 2) / size));
  return series.slice(0, series.findLastIndex((term) => !(sizeOf(term) <= floor)) + 1);
}

export function valuesOf(series: Series, size: number): Complex[] {
  const { cosines } = gridOf(size);
  const values: Complex[] = [];
  for (let j = size - 1; j >= 0; j--) values.push(cosineSum(series, cosines, 0, 2 * j + 1, 1));
  return values;
}

/** As long as the series itself. */
export function derivativeOf(series: Series): Complex[] {
  const slope = [...series.map(() => ZERO), ZERO];
  for (let n = series.length - 1; n > 0; n--) slope[n - 1] = slope[n + 1].add(series[n].mul(2 * n));
  slope[0] = slope[0].div(2);
  return slope.slice(0, -1);
}

/** The modulus, to within a factor of √2. */
function sizeOf({ re, im }: Complex): number {
  return Math.abs(re) + Math.abs(im);
}

export function largest(values: readonly Complex[]): number {
  return values.reduce((most, value) => Math.max(most, sizeOf(value)), 0);
}
