// The errors of a level that no finer grid would show, each weighted by the level's own wave.
import type { Band } from "./band";
import type { Grid } from "./method";
import type { Panel } from "./panels";
import type { Wave } from "./wave";

/** Rounding, the cuts, and whatever the panels left unresolved. */
export function hiddenError({ terrain, panels, low, high }: Band, { edges, starts }: Grid, wave: Wave): number {
  const { energy, values, fluxes, shares } = wave;
  const last = shares.length;
  const heightIn = (panel: Panel): number => Math.max(energy - panel.lowest, panel.highest - energy);
  // The rate at which the level moves with the place of an edge.
  const pressureOn = (edge: number, panel: Panel): number =>
    fluxes[edge] ** 2 / panel.stiffness +
    heightIn(panel) * values[edge] ** 2 * panel.stiffness * (panel.length / (panel.to - panel.from)) ** 2;
  let rounding = Math.abs(energy) + (Math.abs(low) + Math.abs(high)) / 2;
  let unresolved = 0;
  // Errors that are independent add up in squares.
  let squares = (edges[0] * pressureOn(0, panels[0])) ** 2;
  let cell = 0;
  for (const panel of panels) {
    let share = 0;
    for (; cell < last && edges[cell] < panel.to; cell++) {
      share += shares[cell];
      squares += 4 * (values[cell] * fluxes[cell]) ** 2;
    }
    // Where all is smooth, it does not matter where an edge lies.
    const isSharp = panel.endsSharply || !terrain.equation.uniform;
    if (isSharp && edges[cell] === panel.to) squares += (panel.to * pressureOn(cell, panel)) ** 2;
    const slope = (panel.highest - panel.lowest) / (panel.to - panel.from);
    squares += (share * slope * panel.to) ** 2;
    rounding += share * Math.max(-panel.lowest, panel.highest);
    unresolved += share * (4 * panel.misfit + panel.shapeMisfit * heightIn(panel));
    unresolved += (panel.shapeMisfit * fluxes[cell] ** 2 * (panel.to - panel.from)) / panel.stiffness;
  }
  const cuts = starts[0].doubt(energy) * values[0] ** 2 + starts[1].doubt(energy) * values[last] ** 2;
  const error = Number.EPSILON * (2 * rounding + Math.sqrt(squares)) + unresolved + cuts;
  return Number.isNaN(error) ? Infinity : error;
}
