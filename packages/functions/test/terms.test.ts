import { expect, it } from "vitest";
import { termFunction } from "../src";
import { isLocalTerm } from "../src/internal";

it.each([
  [{ type: "yukawa", strength: -3, mu: 0.5 }, -1.5 / Math.E],
  [{ type: "coulomb", strength: -3 }, -1.5],
  [{ type: "linear", strength: 3 }, 6],
  [{ type: "gaussian", strength: 3, width: 2 }, 3 / Math.E],
] as const)("evaluates %o on the half line", (term, value) => {
  const f = termFunction(term);
  expect(f(2)).toBeCloseTo(value, 14);
  expect(f.range).toEqual([0, Infinity]);
});

it("leaves no singularity where a term is switched off", () => {
  expect(termFunction({ type: "coulomb", strength: 0 })(0)).toBe(0);
});

it("refuses what is not a local term", () => {
  expect(isLocalTerm({ type: "yamaguchi", strength: 1, beta: 1 })).toBe(false);
  expect(() => termFunction({ type: "gaussian", strength: 1, width: 0 })).toThrow("width");
  expect(() => termFunction({ type: "yukawa", strength: 1, mu: -1 })).toThrow("mu");
  expect(() => termFunction({ type: "colomb", strength: 1 } as never)).toThrow('did you mean "coulomb"?');
});
