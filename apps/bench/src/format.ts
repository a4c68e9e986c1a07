// Numbers as the report and the terminal show them.
import { type Row, UNBOUNDED } from "./results";

export const NOTHING = "–";

export const threeDigits = (value: number): string => String(Number(value.toPrecision(3)));

export function scientific(value: number | null | undefined): string {
  if (value === null || value === undefined) return NOTHING;
  if (value >= UNBOUNDED) return "∞";
  return value === 0 ? "0" : value.toExponential(1).replace(".0e", "e").replace("e+", "e");
}

export function duration(milliseconds: number | null | undefined): string {
  if (milliseconds === null || milliseconds === undefined) return NOTHING;
  return milliseconds < 1000 ? `${threeDigits(milliseconds)} ms` : `${threeDigits(milliseconds / 1000)} s`;
}

export function settingOf({ tolerance, size }: Row): string {
  if (tolerance !== null) return `tolerance ${tolerance.toExponential()}`;
  return size === undefined ? "no setting" : `n = ${size}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
