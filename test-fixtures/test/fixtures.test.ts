import { createRegistry } from "@eigenwave/registry";
import { fixture, fixtures, fixturesOfKind } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";

const registry = createRegistry([]);

test("ids are unique", () => {
  expect(new Set(fixtures.map(({ id }) => id)).size).toBe(fixtures.length);
});

// The cases are JSON, which the type checker does not hold to the Fixture type.
test.each(fixtures)("$id is well formed", ({ problem, expected, source, uncertainty, relative, absolute }) => {
  expect(registry.explain(problem).kind).toBe(problem.kind);
  expect(source).toMatch(/\S\.$/);
  expect(expected.length).toBeGreaterThan(0);
  expect(expected.flat().every(Number.isFinite)).toBe(true);
  expect(Math.min(uncertainty, relative, absolute)).toBeGreaterThanOrEqual(0);
  if (problem.states?.from !== undefined) expect(expected).toHaveLength(problem.states.to - problem.states.from + 1);
});

test.each([
  ["harmonic-50", (n) => 2 * n + 1],
  ["hydrogen", (n) => -1 / (n + 1) ** 2],
  ["legendre", (n) => n * (n + 1)],
  ["morse-15", (n) => -((Math.sqrt(188.4355) - 0.711248 * (n + 0.5)) ** 2)],
  ["morse-umar-1991", (n) => -((5 - Math.SQRT2 * (n + 0.5)) ** 2)],
])("%s agrees with its closed form", (id, exact) => {
  for (const [n, value] of fixture(id).expected.entries()) expect(value).toBeCloseTo(exact(n), 12);
});

test("cases are found by kind and by id", () => {
  expect(new Set(fixturesOfKind("integral").map(({ problem }) => problem.kind))).toEqual(new Set(["integral"]));
  expect(fixture("paine").problem.kind).toBe("sturm-liouville");
  expect(() => fixture("pain")).toThrow(/unknown fixture "pain".*paine/);
});
