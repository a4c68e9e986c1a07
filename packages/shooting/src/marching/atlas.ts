// The bands of one problem and their grids, each made when it is first needed.
import { EigenwaveError } from "@eigenwave/core";
import { type Band, bandAround } from "./band";
import { Chain, type Shot } from "./chain";
import type { Grid, Method, Scheme } from "./method";
import type { Terrain } from "./terrain";

export class Sheet {
  readonly scheme: Scheme;
  private readonly grids = new Map<number, Grid | undefined>();

  constructor(
    readonly band: Band,
    method: Method,
  ) {
    this.scheme = method.schemeFor(band);
  }

  holds(energy: number): boolean {
    return energy >= this.band.low && energy <= this.band.high;
  }

  /** Undefined if it would have too many cells. */
  gridAt(size: number): Grid | undefined {
    if (!this.grids.has(size)) this.grids.set(size, this.scheme.gridAt(size));
    return this.grids.get(size);
  }

  forgetGrids(): void {
    this.grids.clear();
  }
}

/** Thrown where a grid would be too large. */
export class OutOfReach extends EigenwaveError {
  constructor(energy: number) {
    super("unsupported", `at the energy ${energy} the waves turn or decay too often for any of its grids`);
  }
}

export class Atlas {
  readonly chain = new Chain();
  private readonly sheets: Sheet[] = [];

  /** `wanted` is about the highest energy that will be needed. */
  constructor(
    readonly terrain: Terrain,
    readonly method: Method,
    private readonly wanted: number,
  ) {}

  get doubts(): string[] {
    if (this.sheets.every(({ band }) => band.extent.isSearched)) return [];
    return ["The potential has more features than can be searched; a far well may be missing."];
  }

  sheetAt(energy: number, preferred?: Sheet): Sheet {
    if (preferred?.holds(energy)) return preferred;
    const known = this.sheets.find((sheet) => sheet.holds(energy));
    if (known !== undefined) return known;
    const sheet = new Sheet(bandAround(this.terrain, energy, this.wanted), this.method);
    this.sheets.push(sheet);
    return sheet;
  }

  shoot(sheet: Sheet, size: number, energy: number): Shot {
    const grid = sheet.gridAt(size);
    if (grid === undefined) throw new OutOfReach(energy);
    const shot = this.chain.shoot(grid, energy);
    if (Number.isNaN(shot.count)) throw new EigenwaveError("failed", `the solution overflows at the energy ${energy}`);
    return shot;
  }
}
