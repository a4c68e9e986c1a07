import { createRegistry, field, invalid } from "@eigenwave/registry";
import * as v from "valibot";
import { describe, expect, onTestFinished, test, vi } from "vitest";

const area = { kind: "integral", integrand: "x", domain: [0, 1] };
const answer =
  (error = 0, value = 0.5) =>
  () => ({ values: [{ value, error }] });
const raise = (error) => () => {
  throw error;
};
const solver = (id, rest = {}) => ({ id, kinds: ["integral"], solve: answer(), ...rest });
const registryOf = (...solvers) => createRegistry([{ name: "test", solvers }]);
const inOrder = (...solves) => registryOf(...solves.map((solve, i) => solver(`s/${i}`, { solve, priority: 9 - i })));
const failure = (code, message, rest = {}) =>
  expect.objectContaining({ code, message: expect.stringMatching(message), ...rest });

describe("choice", () => {
  test("goes by priority and then by id, whatever the order of loading", () => {
    const solvers = [solver("a/plain"), solver("z/default", { priority: 100 }), solver("m/default", { priority: 100 })];
    expect(registryOf(...solvers).solve(area).solver).toBe("m/default");
    expect(registryOf(...solvers.toReversed()).solve(area).solver).toBe("m/default");
  });

  test("a solver never meets a feature that it did not declare", () => {
    const registry = registryOf(solver("a/plain", { priority: 5 }), solver("b/pole", { features: ["pole"] }));
    const problem = { ...area, pole: 0.5 };
    expect(registry.solve(problem).solver).toBe("b/pole");
    expect(() => registry.solve(problem, { solver: "a/plain" })).toThrow(
      failure("unsupported", /a\/plain.*feature pole/),
    );
    expect(() => registry.solve({ ...area, domain: [0, "inf"] })).toThrow(failure("unsupported", /infinite-domain/));
  });

  test("a negative priority runs only when named", () => {
    const registry = registryOf(solver("a/shy", { priority: -1 }));
    expect(() => registry.solve(area)).toThrow(failure("unsupported", /only when named/));
    expect(registry.solve({ ...area, solver: "a/shy" }).status).toBe("converged");
  });

  test("is explained, with each refusal", () => {
    const registry = registryOf(
      solver("a/picky", { priority: 9, supports: () => "it needs a polynomial" }),
      solver("b/buggy", { priority: 8, supports: raise(new Error("oops")) }),
      solver("c/levels", { priority: 7, kinds: ["bound-states"] }),
      solver("d/good", { priority: 1 }),
      solver("e/good"),
    );
    const { chosen, reason, solvers } = registry.explain(area);
    expect([chosen, registry.solve(area).solver]).toEqual(["d/good", "d/good"]);
    expect(reason).toMatch(/highest priority/);
    expect(solvers.map(({ id, supported, reason }) => [id, supported, reason])).toEqual([
      ["d/good", true, undefined],
      ["e/good", true, undefined],
      ["a/picky", false, "it needs a polynomial"],
      ["b/buggy", false, "its supports() threw: oops"],
      ["c/levels", false, "it solves bound-states, not integral"],
    ]);
  });

  test("slips in the call are named", () => {
    const registry = registryOf(solver("a/plain"));
    expect(() => registry.solve(area, { solver: "a/plane" })).toThrow(failure("invalid-problem", /"a\/plain"/));
    expect(() => registry.solve(area, "a/plain")).toThrow(failure("invalid-problem", /second argument/));
    expect(() => registry.solve(area, { tolerance: 1e-3 })).toThrow(failure("invalid-problem", /problem itself/));
  });
});

describe("fallback", () => {
  test("passes over failures and inaccurate results, and says so", () => {
    const result = inOrder(raise(new Error("oops")), answer(0, NaN), answer(0.1), answer()).solve(area);
    expect(result).toMatchObject({ solver: "s/3", status: "converged" });
    expect(result.warnings).toEqual([
      "Fell back to s/3, as s/0 failed: oops",
      expect.stringMatching(/s\/1 returned a malformed result/),
      expect.stringMatching(/s\/2 was inaccurate/),
    ]);
  });

  test("keeps the most accurate result if none converges", () => {
    expect(inOrder(answer(0.1), answer(0.001), answer(0.01)).solve(area)).toMatchObject({
      solver: "s/1",
      status: "inaccurate",
    });
  });

  test("points out solvers that contradict each other", () => {
    expect(inOrder(answer(1e-6), answer(0, 0.6)).solve(area).warnings[1]).toMatch(/differ on I by 1.0e-1/);
  });

  test.each([
    ["contradicts the default", { values: [{ value: 1, error: 0.01 }] }, 2, "inaccurate"],
    [
      "only repeats what the default doubts",
      { values: [{ value: 1, error: 0 }], doubts: ["Unsure."] },
      1,
      "inaccurate",
    ],
    ["sharpens the default", { values: [{ value: 1, error: 0.01 }] }, 1.001, "converged"],
  ])("judges a lesser solver that %s", (_, byDefault, value, status) => {
    const solvers = [
      { id: "s/default", priority: 100, kinds: ["integral"], solve: () => byDefault },
      { id: "s/lesser", priority: 50, kinds: ["integral"], solve: () => ({ values: [{ value, error: 0 }] }) },
    ];
    expect(createRegistry([{ name: "s", solvers }]).solve(area).status).toBe(status);
  });

  test("does not trade a level for a converged status", () => {
    const levels = (id, priority, values) => ({
      id,
      priority,
      kinds: ["bound-states"],
      features: ["infinite-domain", "all-states"],
      solve: () => ({ values }),
    });
    const deep = { value: -1, error: 0 };
    const registry = registryOf(
      levels("a/careful", 2, [deep, { value: -1e-9, error: 1e-12 }]),
      levels("b/blind", 1, [deep]),
    );
    const result = registry.solve({ kind: "bound-states", potential: "-sech(x)", domain: [0, "inf"], states: "all" });
    expect(result).toMatchObject({ solver: "a/careful", status: "inaccurate" });
    expect(result.warnings.at(-1)).toMatch(/b\/blind found only 1 of the 2/);
  });

  test("names every failure if all fail", () => {
    const registry = inOrder(raise(new Error("first")), raise("second"));
    expect(() => registry.solve(area)).toThrow(failure("failed", /s\/0 failed: first; s\/1 failed: second/));
  });

  test("does not happen for a named solver, an invalid problem or a cancelled call", () => {
    expect(inOrder(answer(0.1), answer()).solve(area, { solver: "s/0" }).status).toBe("inaccurate");
    const verdict = raise(invalid("integrand", "diverges"));
    expect(() => inOrder(verdict, answer()).solve(area)).toThrow(failure("invalid-problem", /^integrand: diverges$/));
    expect(() => registryOf(solver("a/a", { supports: verdict }), solver("b/b")).solve(area)).toThrow(/diverges/);
    const talkative = inOrder((_problem, context) => context.progress(0), answer());
    expect(() => talkative.solve(area, { onProgress: raise(new Error("stop")) })).toThrow(/onProgress threw: stop/);
  });

  test("keeps an earlier result when the time runs out", () => {
    vi.useFakeTimers({ toFake: ["performance"] });
    onTestFinished(() => vi.useRealTimers());
    const slow = (_problem, context) => {
      vi.advanceTimersByTime(301);
      context.checkpoint();
      return answer()();
    };
    const result = inOrder(answer(0.1), slow).solve(area, { timeLimit: 300 });
    expect([result.solver, result.warnings.at(-1)]).toEqual(["s/0", expect.stringMatching(/time limit/)]);
  });

  test("gives each solver a problem of its own", () => {
    const vandal = (problem) => {
      problem.domain[1] = 7;
    };
    const result = inOrder(vandal, ({ domain }) => answer(0, domain[1])()).solve(area);
    expect([result.values[0].value, area.domain[1]]).toEqual([1, 1]);
  });
});

describe("options", () => {
  const solve = (_problem, { options }) => answer(0, options.size ?? 0)();

  test.each([
    ["fields", { size: field.integer({ min: 1 }).default(4) }],
    ["a function", ({ integer }) => ({ size: integer({ min: 1 }).default(4) })],
    ["a Standard Schema", v.strictObject({ size: v.optional(v.pipe(v.number(), v.minValue(1)), 4) })],
  ])("are checked by %s", (_form, options) => {
    const registry = registryOf(solver("a/a", { options, solve }));
    const given = (options) => registry.solve({ ...area, solver: "a/a", options }).values[0].value;
    expect([given(undefined), given({ size: 9 })]).toEqual([4, 9]);
    expect(() => given({ size: 0 })).toThrow(failure("invalid-problem", /^options.size/));
    expect(() => given({ sise: 2 })).toThrow(failure("invalid-problem", /^options.sise/));
  });

  test("need a solver, and reach no other", () => {
    const registry = registryOf(solver("a/a", { solve }), solver("b/b", { solve }));
    const problem = { ...area, options: { size: 9 } };
    expect(() => registry.solve(problem)).toThrow(
      failure("invalid-problem", /solver must be named/, { path: "options" }),
    );
    expect(registry.solve(problem, { solver: "b/b" }).values[0].value).toBe(9);
    const other = registry.solve({ ...problem, solver: "a/a" }, { solver: "b/b" });
    expect([other.values[0].value, other.warnings]).toEqual([0, [expect.stringMatching(/options are for a\/a/)]]);
    expect(registry.compare({ ...problem, solver: "a/a" }).map(({ result }) => result.values[0].value)).toEqual([9, 0]);
  });
});

test("compare runs every solver that supports the problem and keeps failures", () => {
  const registry = registryOf(
    solver("a/a", { solve: raise("oops") }),
    solver("b/b"),
    solver("c/c", { supports: () => false }),
  );
  const rows = registry.compare(area).map(({ solver, result, error }) => [solver, result?.status ?? error.code]);
  expect(rows).toEqual([
    ["a/a", "failed"],
    ["b/b", "converged"],
  ]);
});

describe("registration", () => {
  test.each([
    [null, /number 2.*expected an object/],
    [{ name: "bad", solvers: {} }, /"bad".*solvers must be a list/],
    [{ name: "bad", apiVersion: 2, solvers: [solver("x/x")] }, /"bad".*version 2/],
    [{ name: "bad", solvers: [solver("a/a", { solve: answer(0, 9) })] }, /"bad".*"a\/a".*duplicate id.*"good"/],
    [{ name: "bad", solvers: [{ id: "x/x", kinds: ["integral"] }] }, /"bad".*"x\/x".*solve must be a function/],
    [{ name: "bad", solvers: [solver("x/x", { options: { size: 3 } })] }, /"bad".*options.size must be a field/],
    [{ name: "bad", solvers: [solver("x/x", { kinds: ["integrals"] })] }, /"bad".*did you mean "integral"/],
    [{ name: "bad", solvers: [], kinds: [{ name: "integral", fields: {} }] }, /"bad".*exists already/],
    [{ name: "bad", solvers: [], kinds: [{ name: "k", fields: { tolerance: field.number() } }] }, /"tolerance"/],
  ])("names the fault in plugin %#, and the others work", (plugin, message) => {
    const registry = createRegistry([{ name: "good", solvers: [solver("a/a")] }, plugin]);
    expect(registry.faults.map((fault) => fault.message)).toEqual([expect.stringMatching(message)]);
    expect(registry.solve(area).values[0].value).toBe(0.5);
  });

  test("a plugin adds a kind without importing anything", () => {
    const kind = {
      name: "value-at",
      fields: (field) => ({ f: field.function(), at: field.list(field.number(), 1) }),
      features: ({ at }) => (at.length > 2 ? ["many"] : []),
    };
    const solve = ({ f, at }) => ({ values: at.map((x) => ({ value: f(x), error: 0 })) });
    const registry = createRegistry([
      { name: "p", kinds: [kind], solvers: [{ id: "p/p", kinds: ["value-at"], solve }] },
    ]);
    const problem = { kind: "value-at", f: "a*x", at: [1, "a"], parameters: { a: 3 } };
    expect(registry.solve(problem)).toMatchObject({ values: [{ value: 3 }, { value: 9 }], stats: { evaluations: 2 } });
    expect(() => registry.solve({ ...problem, at: [] })).toThrow(failure("invalid-problem", /^at: /));
    expect(() => registry.solve({ ...problem, at: [1, 2, 3] })).toThrow(failure("unsupported", /many/));
    expect(() => registryOf().solve(problem)).toThrow(failure("invalid-problem", /unknown kind/));
  });
});
