// The default solvers on problems built from their answers. `npm run test:generated` makes a long run and tallies it.
import { expect, it } from "vitest";
import { attempt, familyNames } from "../../../../tooling/testing/generated";

const RUNS = Number(process.env.EIGENWAVE_RUNS ?? 8);
/** Only against a solve that never ends. */
const TIME_LIMIT = 60_000;

it.each(familyNames)("%s", { timeout: 0 }, (family) => {
  const trials = Array.from({ length: RUNS }, (_, seed) => attempt(family, seed, TIME_LIMIT));
  const failures = trials.filter(({ outcome }) => outcome !== "right");
  expect(failures.map((trial) => JSON.stringify(trial))).toEqual([]);
});
