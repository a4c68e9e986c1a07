import { describe, expect, test } from "vitest";
import { bestOf, isProvisional, kindTables, rank } from "../src/analysis";
import { compare } from "../src/baseline";
import { unmeasured } from "../src/results";
import { resultsOf, row } from "./support";

const best = (rows, fields) => bestOf(kindTables(resultsOf(rows, fields))[0], 1e-8)?.solver;

describe("the best solver", () => {
  const rival = (fields) => row({ solver: "x/two", milliseconds: 0.1, ...fields });

  test("is the fastest to reach the true error, at whatever tolerance", () => {
    expect(best([row(), rival({ tolerance: 1e-4 })])).toBe("x/two");
    expect(best([row(), rival({ error: 1e-7 })])).toBe("x/one");
  });

  test("is not one that doubts its answer, was wrong on the case, or is a peer", () => {
    expect(best([row(), rival({ status: "inaccurate" })])).toBe("x/one");
    expect(best([row(), rival(), rival({ tolerance: 1e-4, wrong: true })])).toBe("x/one");
    expect(best([row(), rival({ status: "answered" })], { solvers: [{ id: "x/two", peer: true }] })).toBe("x/one");
    expect(best([rival(unmeasured("failed"))])).toBeUndefined();
  });

  test("solves more cases before it is faster, and a wrong answer counts against it", () => {
    expect(best([row(), row({ case: "b" }), rival()])).toBe("x/one");
    expect(best([row(), rival(), rival({ case: "b", wrong: true })])).toBe("x/one");
  });

  test("is provisional while a rival that was left out could win", () => {
    const provisional = (rows) => isProvisional(kindTables(resultsOf(rows))[0], 1e-8);
    const unseen = rival(unmeasured("skipped"));
    expect(provisional([row(), unseen])).toBe(true);
    expect(provisional([row(), row({ case: "b" }), unseen, rival({ case: "b", status: "inaccurate" })])).toBe(false);
  });

  test("times are averaged geometrically", () => {
    const rows = [row({ milliseconds: 0.2 }), row({ case: "b", milliseconds: 0.8 }), rival(), rival({ case: "b" })];
    expect(rank(kindTables(resultsOf(rows))[0], 1e-8)).toMatchObject([
      { solver: "x/two", fastest: 2, meanRatio: 1 },
      { solver: "x/one", fastest: 0, ratios: [2, 8], meanRatio: expect.closeTo(4) },
    ]);
  });
});

describe("against a baseline", () => {
  const changes = (now, before = {}, machines = [{}, {}]) =>
    compare(
      resultsOf([row(now)], { machine: machines[0] }),
      resultsOf([row(before)], { machine: machines[1] }),
    ).regressions.map(({ change }) => change);

  test.each([
    [{ milliseconds: 2 }, "is slower: 1 ms → 2 ms"],
    [{ error: 5e-9 }, "is less accurate: error 1e-10 → 5e-9"],
    [{ evaluations: 200 }, "does more work: 100 → 200 evaluations"],
    [{ status: "inaccurate" }, "was converged, is inaccurate"],
    [unmeasured("unsupported", "too wide"), "was converged, is unsupported: too wide"],
    [{ wrong: true, message: "a level is missing" }, "is wrong: a level is missing"],
  ])("%j is a regression", (now, change) => {
    expect(changes(now)).toEqual([change]);
  });

  test.each([
    ["noise", { milliseconds: 1.4 }, {}],
    ["microseconds", { milliseconds: 0.01 }, { milliseconds: 0.002 }],
    ["rounding", { error: 1e-14 }, { error: 0 }],
    ["a cold run", { milliseconds: 9, runs: 1 }, {}],
    ["a row left out", unmeasured("skipped"), {}],
    ["owning up", { status: "inaccurate" }, { wrong: true }],
    ["the price of converging", { milliseconds: 9, evaluations: 900 }, { status: "inaccurate" }],
  ])("%s is none", (_, now, before) => {
    expect(changes(now, before)).toEqual([]);
  });

  test("times are scaled by the machines' yardsticks", () => {
    expect(changes({ milliseconds: 2 }, {}, [{ yardstick: 2 }, { yardstick: 1 }])).toEqual([]);
    expect(changes({ milliseconds: 1 }, {}, [{ yardstick: 1 }, { yardstick: 2 }])).toHaveLength(1);
  });
});
