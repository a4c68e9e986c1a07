import type { ResultBase } from "@eigenwave/core";

export const INK = "#1a1a1a";
export const GREY = "#8a8a8a";

const SYMBOLS: Readonly<Record<string, string>> = { "cm-1": "cm⁻¹", angstrom: "Å" };

export function withUnit(name: string, unit: string | undefined): string {
  return unit === undefined ? name : `${name} (${SYMBOLS[unit] ?? unit})`;
}

export function valueTitle({ kind, units }: Pick<ResultBase<string>, "kind" | "units">): string {
  if (kind.endsWith("-states")) return withUnit("energy", units?.energy);
  const names: Readonly<Record<string, string>> = {
    "sturm-liouville": "eigenvalue",
    "pt-periodic": "eigenvalue",
    "matrix-eigen": "eigenvalue",
    "kdv-spectrum": "K",
    transmission: "transmission probability",
    "phase-shifts": "phase shift (rad)",
    "scattering-length": withUnit("scattering length", units?.length),
    "cross-section": withUnit("dσ/dΩ", units?.length && `${SYMBOLS[units.length] ?? units.length}²/sr`),
  };
  return Object.hasOwn(names, kind) ? names[kind] : "value";
}

export function evenly(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, j) => (j === count - 1 ? to : from + ((to - from) * j) / (count - 1)));
}

/** At most `count` of the entries, evenly spread, with the first and the last. */
export function thinned<T>(entries: readonly T[], count: number): readonly T[] {
  return entries.length <= count
    ? entries
    : evenly(0, entries.length - 1, count).map((place) => entries[Math.round(place)]);
}

export const largest = (values: Iterable<number>): number => [...values].reduce((a, b) => Math.max(a, b), -Infinity);
export const smallest = (values: Iterable<number>): number => [...values].reduce((a, b) => Math.min(a, b), Infinity);
