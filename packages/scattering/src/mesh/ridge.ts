// At high momenta the ridge of v(p, q) along p = q is far narrower than a panel. Such a panel is integrated in
// pieces that shrink towards the ridge.
import type { Scales } from "../waves/wave";
import { type Panel, stretchAt } from "./panels";

/** A Gauss rule converges well on a piece up to this many times its distance from the ridge. */
const REACH = 3;

/**
 * The ends of the pieces, in the panel's own variable; undefined if the panel needs no cutting for this p. No piece is
 * narrower than the share `least` of the panel.
 */
export function cutsAround(
  { finest, isKinked }: Scales,
  panel: Panel,
  p: number,
  k: number,
  least: number,
): number[] | undefined {
  const centre = panel.to === Infinity ? panel.from / p : (p - panel.from) / (panel.to - panel.from);
  const nearest = Math.max(0, Math.min(1, centre));
  const distance = Math.abs(centre - nearest);
  if (REACH * distance >= 1 || finest === Infinity) return undefined;
  const isOnKink = isKinked && centre > 0 && centre < 1;
  // Beyond a kink the subtraction no longer cancels the pole.
  const detail = isOnKink ? Math.min(finest, Math.abs(p - k)) : finest;
  const first = Math.max(
    REACH * distance,
    (2 * detail) / stretchAt(panel, nearest),
    least * (panel.to === Infinity ? nearest : 1),
    1e-100,
  );
  if (first >= 1 && !isOnKink) return undefined;
  const cuts = [nearest];
  for (let reach = first; cuts[0] > 0; reach *= REACH + 1) cuts.unshift(nearest < 1.2 * reach ? 0 : nearest - reach);
  for (let reach = first; cuts[cuts.length - 1] < 1; reach *= REACH + 1)
    cuts.push(1 - nearest < 1.2 * reach ? 1 : nearest + reach);
  return cuts;
}
