export function requireWhole(name: string, value: number, least: number, most = 2 ** 26): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
  }
}

export function requireFinite(name: string, value: number): void {
  if (!Number.isFinite(value)) throw new RangeError(`${name} must be a finite number, not ${value}`);
}

export function requirePositive(name: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) throw new RangeError(`${name} must be finite and above 0, not ${value}`);
}

/** An error is small enough when it is at most `tolerance` × |value| + `absoluteTolerance`. */
export interface Tolerances {
  /** 1e-10 by default. */
  readonly tolerance?: number;
  /** 0 by default. */
  readonly absoluteTolerance?: number;
}

export function checkedTolerances({ tolerance = 1e-10, absoluteTolerance = 0 }: Tolerances): Required<Tolerances> {
  if (!(tolerance >= 0 && absoluteTolerance >= 0)) {
    throw new RangeError(`tolerances must be 0 or more, not ${tolerance} and ${absoluteTolerance}`);
  }
  return { tolerance, absoluteTolerance };
}
