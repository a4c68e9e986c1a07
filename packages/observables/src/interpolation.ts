// The interpolation's share of an observable's error: how far it moves as each table's curve is bent between its points.
import type { BentInput } from "@eigenwave/core/internal";
import type { Estimate } from "./elements";

/** A row for each level, with undefined for what belongs to a level that a bent curve has lost. */
export type Values = readonly (readonly (number | undefined)[])[];

/**
 * Adds the change under each bend to the errors. A bend goes to the other side only if it loses a level; a value that
 * is lost on both sides is uncertain by its whole size.
 */
export function widened(
  estimates: readonly (readonly Estimate[])[],
  bends: readonly BentInput<Values>[],
): Estimate[][] {
  const totals = estimates.map((row) => row.map(({ value, error }) => ({ value, error })));
  for (const bend of bends) {
    const raised = bend(1);
    const isWhole = totals.every((row, i) => row.every((_, j) => raised[i]?.[j] !== undefined));
    const lowered = isWhole ? raised : bend(-1);
    for (const [i, row] of totals.entries()) {
      for (const [j, total] of row.entries()) {
        total.error += Math.abs((raised[i]?.[j] ?? lowered[i]?.[j] ?? 0) - total.value);
      }
    }
  }
  return totals;
}
