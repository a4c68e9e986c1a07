import { expect, test } from "vitest";
import { runSchedule } from "../src/measure/schedule";
import { unmeasured } from "../src/results";

/** Runs solvers whose solves take `costs[solver](case, call)` milliseconds of a simulated clock. */
async function simulate(
  costs,
  { cases = 4, weights = [], budget = Infinity, timeLimit = 3000, isSuspect = () => false } = {},
) {
  let clock = 0;
  const lanes = costs.map((costOf, solver) => {
    let calls = 0;
    const worker = {
      async time(job, limits) {
        const cost = costOf(job.place, calls++);
        if (cost > limits.timeLimit) {
          clock += limits.timeLimit;
          return unmeasured("timeout");
        }
        const runs = Math.max(1, Math.floor(limits.slice / cost));
        clock += runs * cost;
        return { ...unmeasured("converged"), milliseconds: cost, runs };
      },
    };
    const ladder = (_, place) =>
      Array.from({ length: 5 }, () => ({ job: { type: "solve", place }, row: unmeasured("skipped") }));
    return { worker, weight: weights[solver] ?? 1, ladders: Array.from({ length: cases }, ladder) };
  });
  await runSchedule(lanes, { timeLimit, budget, now: () => clock, isStopped: () => false, isSuspect, onProgress() {} });
  return { clock, rows: lanes.map(({ ladders }) => ladders.map((ladder) => ladder.map(({ row }) => row))) };
}

test("keeps to the budget with 30 solvers, and the slow ones do not crowd out the quick", async () => {
  const costs = Array.from({ length: 30 }, (_, solver) => () => [1, 2000, Infinity][solver % 3]);
  const { clock, rows } = await simulate(costs, { cases: 60, budget: 180_000 });
  expect(clock).toBeLessThanOrEqual(180_000);
  for (const quick of rows.filter((_, solver) => solver % 3 === 0)) {
    expect(quick.flat().every(({ status, runs }) => status === "converged" && runs > 3)).toBe(true);
  }
  expect(rows[1].flat().some(({ status }) => status === "skipped")).toBe(true);
});

test("a solver's slow cases wait for its quick ones, and then get the whole time limit", async () => {
  const { rows } = await simulate([(place) => (place < 3 ? 2000 : 1)], { cases: 10, budget: 4000 });
  expect(
    rows[0]
      .slice(3)
      .flat()
      .every(({ status }) => status === "converged"),
  ).toBe(true);
  expect(rows[0][0][0]).toMatchObject({ status: "converged", milliseconds: 2000 });
  expect(rows[0].flat().some(({ status }) => status === "timeout")).toBe(false);
});

test("a short budget is shared by weight", async () => {
  const { rows } = await simulate([() => 100, () => 100], { cases: 60, budget: 20_000, weights: [4, 1] });
  expect(rows.map((lane) => lane.flat().filter(({ status }) => status === "converged").length)).toEqual([120, 30]);
});

test("a time-out ends its ladder and no other", async () => {
  const { rows } = await simulate([(place) => (place === 0 ? Infinity : 1)]);
  expect(rows[0][0].map(({ status }) => status)).toEqual(["timeout", "skipped", "skipped", "skipped", "skipped"]);
  expect(rows[0][0][1].message).toContain("ran out of time");
  expect(rows[0][1].every(({ status }) => status === "converged")).toBe(true);
});

test("the time of a cold run gives way to a warm one", async () => {
  const { rows } = await simulate([(_, call) => (call < 5 ? 900 : 2)], { cases: 1 });
  expect(rows[0][0].map(({ milliseconds }) => milliseconds)).toEqual([2, 2, 2, 2, 2]);
});

test("a time that looks like a regression is taken again", async () => {
  const underLoad = (_, call) => (call < 20 ? 4 : 1);
  const times = async (options) => (await simulate([underLoad], { cases: 1, ...options })).rows[0][0][0].milliseconds;
  expect(await times({})).toBe(4);
  expect(await times({ isSuspect: ({ milliseconds }) => milliseconds > 2 })).toBe(1);
});
