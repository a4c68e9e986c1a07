// Periodic levels, as the roots of Hill's discriminant between the Dirichlet levels that interlace with them.
import { EigenwaveError } from "@eigenwave/core";
import type { Layout, Link } from "./layout";
import { type Fineness, pass, pathAt } from "./path";
import { SeparatedLevels } from "./separated";
import { inUnits, type Scaled, type State, scaled, stateOf, times } from "./state";

/** Enough to halve a bracket down to rounding, even about a level at 0. */
const HALVINGS = 110;
const MAX_STEPS = 500;

export function periodLinks(layout: Layout, energy: number, fineness: Fineness): Link[] {
  return [layout.ends[0], ...pathAt(layout, energy, fineness).links, layout.ends[1]];
}

/** The solutions that start as (1, 0) and (0, 1), one period on. */
export function monodromyOf(links: readonly Link[], energy: number): [State, State] {
  const carry = (start: State): State => links.reduce((state, link) => pass(link, energy, state, 1), start);
  return [carry(stateOf(1, 0)), carry(stateOf(0, 1))];
}

export class PeriodicLevels {
  private readonly dirichlet: SeparatedLevels;

  constructor(
    readonly layout: Layout,
    readonly fineness: Fineness,
    private readonly checkpoint: () => void,
  ) {
    this.dirichlet = new SeparatedLevels(layout, fineness, Infinity, checkpoint);
  }

  /** It may be one off. */
  count(energy: number): number {
    return this.dirichlet.count(energy);
  }

  /** Level n lies between the Dirichlet levels n − 1 and n. The odd ones of those lie in the periodic gaps. */
  level(index: number): number {
    const bound = (n: number): number => this.dirichlet.level(n) as number;
    let [low, high] = [index > 0 ? bound(index - 1) : this.belowAll(bound(0), bound(1)), bound(index)];
    if (index === 0 && this.discriminant(0) === 0 && high > 0) return 0;
    // A Dirichlet level may itself be a root, which would mislead any search that reads the values at the ends.
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (low + high) / 2;
      if (middle === low || middle === high) break;
      if (this.discriminant(middle) > 0 === (index % 2 === 0)) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  }

  private belowAll(first: number, second: number): number {
    for (
      let step = 0, stride = Math.max(second - first, 1e-3 * Math.abs(first));
      step < MAX_STEPS;
      step++, stride *= 4
    ) {
      if (this.discriminant(first - stride) > 0) return first - stride;
    }
    throw new EigenwaveError("failed", "found no energy below the lowest level");
  }

  /** Has the sign of the trace less 2. */
  private discriminant(energy: number): number {
    this.checkpoint();
    const [even, odd] = monodromyOf(periodLinks(this.layout, energy, this.fineness), energy);
    const plain = (a: Scaled): number => inUnits(a, 0);
    const [a, d] = [plain(even.y), plain(odd.flux)];
    if (!(a + d > 0 && Math.abs(a - d) < 1)) {
      const size = Math.max(even.y.exponent, odd.flux.exponent, 0);
      return inUnits(even.y, size) + inUnits(odd.flux, size) - inUnits(scaled(2), size);
    }
    // trace² − 4 in a form that keeps its digits at a double level.
    return (a - d) ** 2 + 4 * plain(times(even.flux, odd.y));
  }
}
