export interface Level {
  readonly index: number;
  value: number;
  error: number;
  /** The part of `error` that no finer mesh would remove. */
  rounding: number;
}

/** The error that a level at this energy may have. */
export type Allowance = (energy: number) => number;

/** Finds the levels of one mesh. */
export interface LevelFinder {
  /** How many levels lie below an energy, which is at most the mesh's top. */
  count(energy: number): number;
  /** The level must lie below the mesh's top. Quickest when asked for in rising order. */
  level(index: number): Level;
}
