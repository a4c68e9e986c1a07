import { EigenwaveError } from "@eigenwave/core";
import { fixtures } from "@eigenwave/test-fixtures";
import { describe, expect, test } from "vitest";
import { conformanceChecks } from "../src/checks";

const freeString = {
  id: "free-string",
  source: "Exact: (n + 1)².",
  // The core knows no bounds for a plain function, so it leaves the wrong levels for these checks to catch.
  problem: { kind: "sturm-liouville", q: () => 0, domain: [0, "pi"], states: { from: 1, to: 3 } },
  expected: [4, 9, 16],
  uncertainty: 1e-15,
  relative: 1e-9,
  absolute: 0,
};

/** The exact levels of a uniform string, for the tests to spoil in one way each. */
function levels({ domain: [a, b], states: { from, to } }) {
  return Array.from({ length: to - from + 1 }, (_, i) => ({
    value: (((from + i + 1) * Math.PI) / (b - a)) ** 2,
    error: 1e-14,
  }));
}

const sound = {
  id: "string/exact",
  kinds: ["sturm-liouville"],
  supports: ({ p, q, w }) =>
    (p.constant === 1 && (q.constant === 0 || q.opaque) && w.constant === 1) || "the string is not uniform",
  solve: (problem) => ({ values: levels(problem) }),
};

function faultsOf(changes, options = {}) {
  const plugin = { name: "string", solvers: [{ ...sound, ...changes }] };
  return conformanceChecks(plugin, { extraFixtures: [freeString], ...options }).flatMap(({ run }) => run().faults);
}

const spoiled = (spoil, rest = {}) => ({ solve: (problem) => ({ values: spoil(levels(problem)), ...rest }) });
const shifted = (shift, error, rest = {}) =>
  spoiled((all) => all.map(({ value }) => ({ value: value + shift, error, ...rest })));
const throwing = (error) => () => {
  throw error;
};

describe("it passes", () => {
  test.each([
    ["an exact solver", {}],
    ["a low-order solver that owns up to its error", shifted(1e-3, 2e-3)],
    ["an estimate that is a little short", shifted(2e-11, 1e-11)],
  ])("%s", (_name, changes) => {
    expect(faultsOf(changes)).toEqual([]);
  });

  test.each([
    ["voices a doubt", () => ({ values: [{ value: 0, error: 0 }], doubts: ["Levels may be missing."] })],
    ["gives up", throwing(new EigenwaveError("failed", "no convergence"))],
    ["declines on the way", throwing(new EigenwaveError("unsupported", "not uniform"))],
  ])("a solver that %s where it is out of its depth", (_name, otherwise) => {
    const solve = (problem) => (sound.supports(problem) === true ? sound.solve(problem) : otherwise());
    expect(faultsOf({ supports: undefined, solve })).toEqual([]);
  });
});

describe("it catches", () => {
  let runs = 0;
  test.each([
    ["wrong values", shifted(1e-6, 1e-14), /^values: λ1 = 4.000001.* off by 1.0e-6.*and 2 more/m],
    ["a scale that hides a large error", shifted(1e-3, 2e-3, { scale: 1e9 }), /^values: /m],
    ["an error too small, within the tolerance", shifted(1e-10, 1e-13), /^errors: .*claims an error of 1.0e-13/m],
    ["an error too small in an inaccurate result", shifted(1e-3, 1e-6), /^errors: /m],
    ["levels out of order", spoiled((all) => all.reverse()), /levels must rise/],
    [
      "a missing level",
      spoiled((all) => all.slice(0, 2), { threshold: 100 }),
      /^count: it gives 2 values where there are 3/m,
    ],
    ["a missing level that only the core doubts", spoiled((all) => all.slice(0, 2)), /^count: /m],
    ["a doubled level", spoiled(([first, second]) => [first, first, second]), /^values: λ2/m],
    ["a level too many", spoiled((all) => [...all, { value: 25, error: 0 }]), /4 levels, and 3 were asked/],
    ["wrong indices", spoiled((all) => all.map((level, index) => ({ ...level, index }))), /index must be 1/],
    ["NaN", shifted(NaN, 0), /^failure: .*NaN/m],
    ["a crash", { solve: (problem) => problem.mesh.size }, /^failure: /m],
    [
      "a changed field",
      { solve: (problem) => sound.solve(Object.assign(problem, { tolerance: 1 })) },
      /^input: solve/m,
    ],
    ["a changed array", { solve: (problem) => problem.domain.reverse() && sound.solve(problem) }, /^input: solve/m],
    ["a write to a frozen default", { solve: (problem) => problem.boundary.left.fill(2) }, /^input: solve/m],
    ["a change in supports", { supports: (problem) => delete problem.tolerance }, /^input: supports/m],
    [
      "values that drift",
      spoiled((all) => all.map((level) => ({ ...level, error: ++runs * 1e-14 }))),
      /^repeatability: /m,
    ],
    ["accepting what it cannot solve", { supports: undefined }, /^values: /m],
    ["a supports() that throws", { supports: throwing(new Error("oops")) }, /^refusals: supports\(\) throws.*oops/m],
    ["a supports() without an answer", { supports: () => {} }, /^refusals: supports\(\) must return/m],
    ["blaming the problem", { solve: throwing(new EigenwaveError("invalid-problem", "bad", "p")) }, /^refusals: /m],
    ["accepting nothing", { supports: () => "never" }, /^coverage: it accepts no fixture/],
    ["always giving up", { solve: throwing(new EigenwaveError("failed", "no")) }, /^coverage: none of its answers/],
    ["errors that say nothing", shifted(0, Infinity), /^coverage: none of its answers/],
    ["doubts as a cover", spoiled(() => [], { doubts: ["Unsure."] }), /^coverage: none of its answers/],
    ["a malformed solver", { kinds: [] }, /^registration: /],
  ])("%s", (_name, changes, fault) => {
    expect(faultsOf(changes).join("\n")).toMatch(fault);
  });

  test("a solver that runs out of time", () => {
    const solve = (_problem, context) => {
      for (;;) context.checkpoint();
    };
    expect(faultsOf({ solve }, { timeLimit: 5 })[0]).toMatch(/^failure: .*time limit/);
  });

  test("a plugin without solvers", () => {
    expect(conformanceChecks({ name: "empty", solvers: [] })[0].run().faults).toEqual([
      expect.stringMatching(/^coverage/),
    ]);
  });
});

describe("options", () => {
  const rough = shifted(1e-5, 2e-5);

  test("mustConverge refuses inaccurate, and tolerance sets what is asked", () => {
    expect(faultsOf(rough, { mustConverge: true })).toEqual([expect.stringMatching(/^convergence: inaccurate/)]);
    expect(faultsOf(rough, { mustConverge: true, tolerance: 1e-4 })).toEqual([]);
  });

  test("a fixture that mustConverge names may not be declined", () => {
    expect(faultsOf({}, { mustConverge: ["paine"] })).toEqual([expect.stringMatching(/^convergence: declined/)]);
  });

  test("skip leaves fixtures out", () => {
    expect(faultsOf({ supports: undefined }, { skip: fixtures.map(({ id }) => id) })).toEqual([]);
  });

  test("a misspelt id is a fault", () => {
    expect(faultsOf({}, { skip: ["pain"], solvers: ["string/exakt"] })).toEqual([
      'options: there is no solver "string/exakt"',
      'options: there is no fixture "pain"',
    ]);
  });
});
