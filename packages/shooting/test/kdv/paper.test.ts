// The figures of Prins and Wahls (2022), Table 3. Its windows are given for q1 and q6 only.
import shooting from "@eigenwave/shooting";
import { fixture } from "@eigenwave/test-fixtures";
import { testPlugin } from "@eigenwave/testkit";
import { expect, it } from "vitest";
import { solitons, tableOf } from "../../../../tooling/testing/signals";
import { expectValues, first } from "../perturbation/support";
import { solve } from "./support";

testPlugin(shooting, { solvers: ["shooting/kdv"], mustConverge: true });

/** Over the largest eigenvalues, as a staircase may bind a spurious one. */
const rms = ({ values }, expected) =>
  Math.hypot(...values.slice(-expected.length).map(({ value }, n) => value - expected[n])) / Math.sqrt(expected.length);

function reflectionless(expected, logNorm, domain, count) {
  const logNorms = expected.map((_, n) => logNorm(n + 1));
  return { problem: { signal: tableOf(solitons(expected, logNorms), domain, count) }, expected, logNorms };
}

const signals = {
  q1: fixture("kdv-q1"),
  q2: fixture("kdv-q2"),
  q3: reflectionless(
    first(6, (n) => Math.sqrt(n + 1)),
    (n) => n * Math.log(1e12),
    [-3, 43],
    1500,
  ),
  q4: reflectionless(
    first(9, (n) => 1 + (n - 4) * 1e-4),
    () => 0,
    [-62, 62],
    1500,
  ),
  q5: reflectionless(first(30, (n) => 2 - Math.cos(n + 1)).sort(), (n) => 6 * Math.sin(n) * Math.LN10, [-48, 48], 1500),
  q6: fixture("kdv-q6"),
};

it.each([
  ["q1", 1e-12, 47, 1.09e-11],
  ["q2", 1e-11, 202, 3.32e-11],
  ["q3", 1e-11, 52, 1.09e-11],
  ["q4", 1e-5, 188, 4.93e-6],
  ["q5", 1e-8, 230, 6.01e-8],
  ["q6", 1e-15, 258, 2.13e-15],
])(
  "%s takes no more of Newton's iterations than the paper, for no larger an error",
  (name, resolution, most, error) => {
    const { problem, expected } = signals[name];
    const steps = name === "q6" ? 2 : 10_000;
    const result = solve({ ...problem, options: { steps, resolution } });
    expect(result.iterations).toBeLessThanOrEqual(most);
    expect(rms(result, expected)).toBeLessThanOrEqual(error);
  },
);

it.each([
  ["q1", 1e-12, 212],
  ["q6", 1e-15, 1002],
])("bisection takes the paper's iterations on %s, after two for the count", (name, resolution, iterations) => {
  const { problem, expected } = signals[name];
  const result = solve({ ...problem, options: { order: 4, search: "bisection", resolution } });
  expect(result.iterations - 2).toBe(iterations);
  expect(rms(result, expected)).toBeLessThan(1.09e-11);
});

it.each([2, 4])("the staircase of order %i has that order, and knows its error", (order) => {
  const { problem, expected } = signals.q1;
  const errors = [499, 998].map((samples) => {
    const result = solve({ ...problem, samples, options: { order } });
    expect(result.status).toBe("inaccurate");
    for (const [n, { value, error }] of result.values.entries()) {
      expect(error / Math.abs(value - expected[n])).toBeCloseTo(1, 2);
    }
    return rms(result, expected);
  });
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(order, 1);
});

it.each(["q3", "q4", "q5"])("%s gives back its eigenvalues and norming constants, and nothing else", (name) => {
  const { problem, expected, logNorms } = signals[name];
  const result = solve(problem);
  expectValues(result, expected, 1e-13);
  for (const [n, { sign, logarithm, error }] of result.normingConstants.entries()) {
    expect(sign).toBe((-1) ** (expected.length - 1 - n));
    expect(Math.abs(logarithm - logNorms[n])).toBeLessThan(error);
    expect(error).toBeLessThan(1e-3);
  }
});

it("doubts a staircase that binds a soliton which the signal does not", () => {
  const result = solve({ ...signals.q3.problem, options: { order: 2 } });
  expect(result.values).toHaveLength(7);
  expect(result.warnings[0]).toBe("The staircase has 7 eigenvalues, but the signal 6.");
});
