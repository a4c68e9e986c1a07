// Seeded random parameters for the tests of solvable families. EIGENWAVE_RUNS sets how many members of each.
import fc from "fast-check";

export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((n) => low + ((high - low) * n) / 2 ** 30);
export const decades = (low, high) => between(low, high).map((exponent) => 10 ** exponent);
export const whole = (min, max) => fc.noBias(fc.integer({ min, max }));

export function forMembers(runs, parameters, test) {
  const numRuns = Number(process.env.EIGENWAVE_RUNS ?? runs);
  fc.assert(fc.property(fc.record(parameters), test), { seed: 2026, numRuns, endOnFailure: true });
}
