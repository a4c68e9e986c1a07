// The gap of the background in which the window lies, and the places where the domain may be cut.
import { EigenwaveError, type Interval, invalid } from "@eigenwave/core";
import { Cell } from "./cell";
import { driftBeyond } from "./drift";
import type { Medium } from "./medium";
import { FINENESSES } from "./mesh";

export interface Gap {
  readonly zone: number;
  readonly edges: Interval;
  /** Of the energies in one period: what tolerances are relative to. */
  readonly scale: number;
  readonly elementsPerPeriod: number;
}

/** The potential with everything from `periods` on replaced by copies of the next period. */
export interface Cut {
  readonly periods: number;
  /** Encloses the true potential minus that one. */
  readonly drift: Interval;
  /** The part of the window in which the drift is too small to make levels without end. It may be empty. */
  readonly window: Interval;
  /** Holds that with room to spare, and lies in the gap. */
  readonly reach: Interval;
  /** The drift is down to rounding, so a later cut is no better. */
  readonly isExact: boolean;
}

/** As powers of two, in periods. */
const DISTANCES = [4, 10, 16, 22, 28];
/** The distance from a band that the window must keep, in drifts. */
const CLEARANCE = 4;
/** The same for the error of the coarsest mesh, relative to the scale. */
const NEAREST = 1e-11;
const SHOWN_DIGITS = 8;

function cellAt(medium: Medium, periods: number, energy: number): Cell {
  return new Cell(medium, medium.from + periods * medium.period, [energy, energy], FINENESSES[2]);
}

function edgesOf(cell: Cell, zone: number, near: number): Interval {
  return [cell.startOf(zone, near), cell.startOf(zone + 1, near)];
}

interface Distant {
  readonly cell: Cell;
  readonly scale: number;
  /** Of its band edges, as those of the background. */
  readonly uncertainty: number;
}

/** A period so far out that the tail has died, but not so far that rounding blurs it. */
function distantCell(medium: Medium, energy: number): Distant {
  const tried: (Distant & { drift: number })[] = [];
  for (const power of DISTANCES) {
    const cell = cellAt(medium, 2 ** power, energy);
    const bases = cell.elements.map(({ base }) => base);
    const scale = bases.reduce((most, base) => Math.max(most, Math.abs(base - energy)), 0) + medium.period ** -2;
    const [least, greatest] = driftBeyond(medium, cell);
    const drift = greatest - least;
    const blur = 8 * Number.EPSILON * (2 ** power * scale + Math.abs(energy));
    tried.push({ cell, scale, drift, uncertainty: drift + blur });
    if (drift <= 64 * blur) return tried[tried.length - 1];
  }
  const [before, last] = tried.slice(-2);
  if (last.drift < before.drift / 3) return last;
  const goal = medium.isPeriodic ? `a background of period ${medium.period}` : "a constant";
  const message = `does not settle to ${goal}, or does so too slowly; a period may be given, in full, as "period"`;
  throw new EigenwaveError("unsupported", message, "potential");
}

function overlapError(cell: Cell, zones: Interval, near: number, kinetic: number): EigenwaveError {
  const shown = (zone: number): string =>
    zone === 0 ? "-inf" : String(+(cell.startOf(zone, near) * kinetic).toPrecision(SHOWN_DIGITS));
  const band = zones[0] | 1;
  const gaps = [band - 1, band + 1]
    .filter((zone) => shown(zone) !== shown(zone + 1))
    .map((zone) => `(${shown(zone)}, ${shown(zone + 1)})`);
  const advice = gaps.length > 0 ? `; keep it inside one gap, such as ${gaps.join(" or ")}` : "";
  return invalid("between", `overlaps a band of the background, where the spectrum is continuous${advice}`);
}

/** Throws if the window reaches into a band. */
export function gapAround(medium: Medium, [low, high]: Interval, kinetic: number): Gap {
  const { cell, scale, uncertainty } = distantCell(medium, high);
  const inset = Math.min(uncertainty, (high - low) / 2);
  const isBelowAll = cell.elements.every(({ base }) => low < base);
  const zones = [isBelowAll ? 0 : cell.zoneOf(low + inset), cell.zoneOf(high - inset)] as const;
  if (zones[0] === zones[1] && zones[0] % 2 === 0) {
    return { zone: zones[0], edges: edgesOf(cell, zones[0], high), scale, elementsPerPeriod: cell.elements.length };
  }
  if (medium.isPeriodic) throw overlapError(cell, zones, high, kinetic);
  const start = cell.startOf(1, high);
  const threshold = Math.abs(start) <= uncertainty ? 0 : +(start * kinetic).toPrecision(SHOWN_DIGITS);
  throw invalid("between", `overlaps the continuum, which starts at about ${threshold}`);
}

export function cutAt(medium: Medium, gap: Gap, [low, high]: Interval, periods: number): Cut {
  const cell = cellAt(medium, periods, high);
  const drift = driftBeyond(medium, cell);
  const nearest = NEAREST * (gap.scale + Math.abs(high));
  const [below, above] = edgesOf(cell, gap.zone, high);
  const window = [
    Math.max(low, below + CLEARANCE * drift[1] + nearest),
    Math.min(high, above + CLEARANCE * drift[0] - nearest),
  ] as const;
  const reach = [
    below === -Infinity ? below : below + (window[0] - below) / 8,
    above - (above - window[1]) / 8,
  ] as const;
  return { periods, drift, window, reach, isExact: drift[1] - drift[0] <= nearest / 100 };
}
