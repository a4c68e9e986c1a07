// The default solvers on problems built from their answers. `npm run test:generated` makes a long run and tallies it.
import { expect, it } from "vitest";
import { attempt, familyNames } from "../../../../tooling/testing/generated";

const RUNS = Number(process.env.EIGENWAVE_RUNS ?? 8);
/** Only against a solve that never ends. */
const TIME_LIMIT = 60_000;
/** For a seed that may be declined, where running out of time changes no verdict. */
const SHORT_TIME_LIMIT = 2000;

/** The seeds on which the solvers still fall short, by outcome. Every other seed must be right. */
const SHORTFALLS = {
  "integrals/oscillating": { declined: [6] },
  "sturm-liouville/infinite": { wrong: [6, 7] },
  "sturm-liouville/weights": { declined: [0] },
};

it.each(familyNames)("%s", { timeout: 0 }, (family) => {
  const mayBe = (outcome, seed) => outcome === "right" || SHORTFALLS[family]?.[outcome]?.includes(seed);
  const failures = Array.from({ length: RUNS }, (_, seed) =>
    attempt(family, seed, mayBe("declined", seed) ? SHORT_TIME_LIMIT : TIME_LIMIT),
  ).filter(({ outcome, seed }) => !mayBe(outcome, seed));
  expect(failures.map((trial) => JSON.stringify(trial))).toEqual([]);
});
