// The default solvers on solvable families. With EIGENWAVE_RUNS set, it also prints how true their errors were.
import { afterAll, expect, it } from "vitest";
import { forMembers } from "../../../../tooling/testing/families";
import { solve } from "../../src/index";
import { FAMILIES } from "./families";

/** By family: reported over true errors, of the values whose true error stands clear of rounding. */
const tallies = new Map();

it.each(Object.entries(FAMILIES))("%s", { timeout: 0 }, (name, { parameters, member }) => {
  const tally = { problems: 0, values: 0, ratios: [] };
  tallies.set(name, tally);
  forMembers(30, parameters, (given) => {
    const { problem, exact, rounding } = member(given);
    const { status, warnings, values } = solve({ ...problem, tolerance: given.tolerance });
    expect(status, warnings.join(" ")).toBe("converged");
    expect(values).toHaveLength(exact.length);
    tally.problems++;
    for (const [n, { value, error }] of values.entries()) {
      const distance = Math.abs(value - exact[n]);
      expect(distance, `value ${n}`).toBeLessThanOrEqual(error + rounding(exact[n]));
      tally.values++;
      if (distance > rounding(exact[n])) tally.ratios.push(error / distance);
    }
  });
});

afterAll(() => {
  if (process.env.EIGENWAVE_RUNS === undefined) return;
  const all = [...tallies.values()].reduce((sum, tally) => ({
    problems: sum.problems + tally.problems,
    values: sum.values + tally.values,
    ratios: sum.ratios.concat(tally.ratios),
  }));
  const rows = [...tallies, ["all", all]].map(([family, { problems, values, ratios }]) => {
    const sorted = ratios.toSorted((a, b) => a - b);
    const [least, median] = [0, sorted.length >> 1].map((place) => Number(sorted[place]?.toPrecision(2)));
    const understated = ratios.filter((ratio) => ratio < 1).length;
    return { family, problems, values, aboveRounding: ratios.length, understated, least, median };
  });
  console.table(rows);
});
