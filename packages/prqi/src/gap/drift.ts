// How far the potential strays, beyond a cut, from the period that starts at the cut.
import type { Interval } from "@eigenwave/core";
import type { Cell } from "./cell";
import type { Medium } from "./medium";

/** In periods. */
const HORIZON = 2 ** 36;
const PHASES = 24;
/** A formula's own features show where to look. In a plain function, only sampling finds a distant well. */
const SAMPLING = {
  formula: { everyUpTo: 16, growth: 1.25, phases: PHASES },
  opaque: { everyUpTo: 1024, growth: 1.02, phases: 2 * PHASES },
};

/** The least and the greatest q(x) − q(x − whole periods) for x beyond the cell, by sampling. They enclose 0. */
export function driftBeyond(medium: Medium, { elements }: Cell): Interval {
  const { q, period } = medium;
  const cut = elements[0].from;
  let [least, greatest] = [0, 0];
  const blurAt = (x: number): number => 8 * Number.EPSILON * (Math.abs(x) + Math.abs(cut) + period);

  function compare(x: number, home: number, reference: number): void {
    const value = q(x);
    if (value - reference >= least && value - reference <= greatest) return;
    // Far out, rounding blurs the phase; only what no phase within the blur explains is drift.
    const near = [home - blurAt(x), home + blurAt(x)].map((y) =>
      q(y < cut ? y + period : y > cut + period ? y - period : y),
    );
    least = Math.min(least, value - Math.min(reference, ...near));
    greatest = Math.max(greatest, value - Math.max(reference, ...near));
  }

  const { everyUpTo, growth, phases } = medium.opaque ? SAMPLING.opaque : SAMPLING.formula;
  const homes = [
    ...Array.from({ length: phases }, (_, i) => cut + (period * (i + 0.381966)) / phases),
    ...elements.map(({ from, width }) => from + 0.381966 * width),
  ];
  const references = homes.map((home) => q(home));
  for (let shift = 1; shift < HORIZON; shift = shift < everyUpTo ? shift + 1 : Math.ceil(shift * growth)) {
    for (let i = 0; i < homes.length; i++) compare(homes[i] + shift * period, homes[i], references[i]);
  }

  const { breakpoints, landmarks } = medium.features(cut + period, cut + HORIZON * period);
  const beside = breakpoints.flatMap((x, i) => [
    x - 8 * blurAt(x),
    x + 8 * blurAt(x),
    (x + (breakpoints[i + 1] ?? x + period)) / 2,
  ]);
  for (const x of [...landmarks, ...beside]) {
    const home = x - Math.floor((x - cut) / period) * period;
    compare(x, home, q(home));
  }
  return [least, greatest];
}
