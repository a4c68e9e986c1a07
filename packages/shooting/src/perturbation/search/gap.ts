/** A cluster of more levels than this is left to the errors of its members. */
const MAX_MULTIPLICITY = 8;

/** The distance from a level to the nearest that is distinct from it. Levels within twice its error count as one. */
export function gapOf(index: number, value: number, error: number, energyOf: (index: number) => number): number {
  const distances = [-1, 1].map((direction) => {
    for (let step = 1; step <= MAX_MULTIPLICITY; step++) {
      const distance = direction * (energyOf(index + direction * step) - value);
      if (distance > 2 * error) return distance;
    }
    return 0;
  });
  const gap = Math.min(...distances);
  return gap < Infinity ? gap : 0;
}
