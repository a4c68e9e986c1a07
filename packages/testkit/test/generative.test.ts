import { InterruptedError } from "@eigenwave/core";
import { describe, expect, test } from "vitest";
import { seeded } from "../../../tooling/testing/seeded";
import { FAMILIES, generate, verdictOn } from "../src/generative/index";
import { formula } from "../src/generative/text";

test("inserted parts keep their meaning", () => {
  expect(formula`${-2}*${"x - 1"}^2 + sin(${"x + 1"})/${"(a)*(b)"} - ${1e-9}`).toBe(
    "(-2)*(x - 1)^2 + sin(x + 1)/((a)*(b)) - (1e-9)",
  );
});

test.each(Object.entries(FAMILIES))("%s gives varied problems, repeatably, with finite answers", (_, family) => {
  const members = (random) => Array.from({ length: 40 }, () => generate(family, random));
  const made = members(seeded(1));
  expect(JSON.stringify(members(seeded(1)))).toBe(JSON.stringify(made));
  expect(new Set(made.map(({ problem }) => JSON.stringify(problem))).size).toBeGreaterThan(30);
  const numbers = made.flatMap(({ expected, magnitude }) => [...expected.flat(), magnitude]);
  expect(numbers.filter((number) => !Number.isFinite(number))).toEqual([]);
});

describe("the verdict", () => {
  const problem = { kind: "bound-states", potential: "x^2", states: { from: 0, to: 1 }, tolerance: 1e-6 };
  const generated = { problem, expected: [1, 3], magnitude: 3 };
  const outcomeOf = (status, levels) => {
    const values = levels.map((value, index) => ({ label: `E${index}`, index, value, error: 1e-9 }));
    return verdictOn(generated, () => ({ status, values, warnings: [] })).outcome;
  };

  test.each([
    ["right", "converged", [1, 3 + 5e-10]],
    ["understated", "converged", [1, 3 + 2e-9]],
    ["wrong", "converged", [1 + 2e-9, 3.001]],
    ["wrong", "converged", [1, Number.NaN]],
    ["wrong", "converged", [1]],
    ["wrong", "converged", [1, 3, 5]],
    ["declined", "inaccurate", [1, 3]],
  ])("is %s for a result that is %s with %j", (outcome, status, levels) => {
    expect(outcomeOf(status, levels)).toBe(outcome);
  });

  test.each([
    ["right", [3]],
    ["right", [1, 3]],
    ["wrong", [1]],
    ["wrong", [1.1, 3]],
    ["wrong", [3, 3]],
    ["wrong", [3, 7]],
  ])("is %s for the poles %j, where 3 is expected and 1 is allowed", (outcome, energies) => {
    const poles = {
      problem: { kind: "quasibound-states", tolerance: 1e-6 },
      expected: [[3, -0.5]],
      magnitude: 3,
      poleNear: (re) => (re > 5 ? undefined : [re < 2 ? 1 : 3, -0.5]),
    };
    const values = energies.map((value) => ({ value, imag: -0.5, error: 1e-9 }));
    expect(verdictOn(poles, () => ({ status: "converged", values })).outcome).toBe(outcome);
  });

  test("takes the library's errors as declining, and hides no crash", () => {
    const throwing = (error) => () => {
      throw error;
    };
    expect(verdictOn(generated, throwing(new InterruptedError("time-limit", "too slow"))).outcome).toBe("declined");
    expect(() => verdictOn(generated, throwing(new TypeError("a bug")))).toThrow("a bug");
  });
});
