// The paper's scheme: equal steps outwards from the middle, on a finite interval or on the mapped half line.
// The last step lands on the end, so no series is ever needed at a singular point.
import { across } from "../marching/chain";
import type { Grid } from "../marching/method";
import type { Start } from "../marching/starts";
import { type Expansion, mappedExpansion, seriesOfOrder } from "./coefficients";
import { Propagator } from "./propagator";

interface EvenScheme {
  readonly steps: number;
  readonly order: number;
  /** K of the map (16), which is used if the right end is at infinity. */
  readonly scale: number;
  /** An energy near those that will be tried. */
  readonly reference: number;
}

export function evenGrid(plain: Expansion, starts: readonly [Start, Start], scheme: EvenScheme): Grid {
  const { steps, order, scale, reference } = scheme;
  const [from, to] = starts.map(({ x }) => x);
  const isMapped = to === Infinity;
  const expand = isMapped ? mappedExpansion(plain, from, scale) : plain;
  const placeOf = (edge: number): number => (isMapped ? edge / steps : from + (edge * (to - from)) / steps);
  const edges = Array.from({ length: steps + 1 }, (_, edge) =>
    edge === steps ? to : isMapped ? from + (scale * edge) / (steps - edge) : placeOf(edge),
  );
  const series = seriesOfOrder(order);

  function stepBetween(start: number, end: number): Propagator {
    const within = (start + end) / 2;
    expand(end, end - start, within, series);
    const far = series.p[0];
    expand(start, end - start, within, series);
    // Where p vanishes, a condition is on y or on y′, whatever the unit of flux.
    return Propagator.oneSided(series, end - start, reference, far > 0 && far < Infinity ? far : series.p[0]);
  }
  const middle = steps >> 1;
  const innerEdge = (cell: number): number => (cell < middle ? cell + 1 : cell);
  const cells = edges
    .slice(1)
    .map((_, cell) => stepBetween(placeOf(innerEdge(cell)), placeOf(2 * cell + 1 - innerEdge(cell))));
  return {
    edges,
    starts,
    fill(energy, chain) {
      for (const cell of cells) cell.addTo(chain, energy);
    },
    inside({ energy, values, fluxes }, cell, x) {
      const edge = innerEdge(cell);
      const place = isMapped ? (x - from) / (x - from + scale) : x;
      if (place === placeOf(edge)) return [values[edge], fluxes[edge]];
      // A cell's matrix always leads to the right; its mirror image leads back.
      const step = stepBetween(placeOf(edge), place);
      if (place > placeOf(edge)) return across((chain) => step.addTo(chain, energy), values[edge], fluxes[edge]);
      const [value, flux] = across(
        (chain) => step.addTo({ add: (a, b, c, d, ...rest) => chain.add(d, b, c, a, ...rest) }, energy),
        values[edge],
        -fluxes[edge],
      );
      return [value, -flux];
    },
  };
}
