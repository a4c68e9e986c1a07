// The figures of Aceto, Magherini and Marletta (2011).
import shooting from "@eigenwave/shooting";
import { fixture } from "@eigenwave/test-fixtures";
import { testPlugin } from "@eigenwave/testkit";
import { expect, it } from "vitest";
import { solve } from "./support";

testPlugin(shooting, { solvers: ["shooting/pt"], mustConverge: true });

const polynomial = fixture("pt-poly-eps-1");
const valuesOf = (problem, options) => solve({ ...problem, options }).values.map(({ value }) => value);

// The index is that of the eigenvalue that the paper's search reaches from 5.
it.each([
  [1, 1, 1, 1600, 2.982e-3, 1],
  [1, 2 / 3, 1, 1600, 2.4793e-4, 1.49],
  [1, 1 / 4, 2, 1600, 9.7357e-6, 2],
  [1, 1 / 10, 3, 1600, 1.84e-5, 2],
  [3, 1, 1, 400, 1.3385e-3, 1],
  [3, 2 / 3, 1, 400, 6.6978e-5, 1.5],
  [3, 1 / 4, 2, 400, 3.9559e-8, 3.69],
  [3, 1 / 10, 3, 400, 9.9663e-10, 3.98],
  [5, 1, 1, 100, 1.9278e-3, 1],
  [5, 2 / 3, 1, 100, 1.1376e-4, 1.51],
  [5, 1 / 4, 2, 100, 3.9346e-8, 4.05],
  [5, 1 / 10, 3, 100, 5.222e-11, 5.95],
])("Table 1: %i stages at ε = %f", (stages, epsilon, index, fewest, change, order) => {
  const problem = { ...polynomial.problem, epsilon, states: { from: index, to: index } };
  const [coarse, middle, fine] = [1, 2, 4].flatMap((factor) =>
    valuesOf(problem, { shooting: "forward", stages, steps: factor * fewest }),
  );
  expect(Math.abs(coarse - middle) / change).toBeCloseTo(1, 3);
  expect(Math.log2(Math.abs((coarse - middle) / (middle - fine)))).toBeCloseTo(order, 1);
});

const [fourth, sixth] = [3, 5].map((stages) => ({ shooting: "forward", stages, steps: 300 }));

it("Table 2: the methods of order 4 and 6 differ as in the paper", () => {
  const { problem } = fixture("pt-sin-0-13");
  const printed = [
    5.804468e-12, 1.671983e-10, 1.07685e-9, 3.648983e-9, 8.212884e-9, 1.235901e-8, 6.58523e-9, 3.37897e-8, 1.626462e-7,
    4.859431e-7,
  ];
  const [low, high] = [valuesOf(problem, fourth), valuesOf(problem, sixth)];
  for (const [n, difference] of printed.entries()) expect(Math.abs(low[n] - high[n]) / difference).toBeCloseTo(1, 2);
});

it("Table 3: both orders give its six decimals", () => {
  const printed = [
    0.911658, 1.937155, 3.128265, 4.500009, 6.056619, 7.799412, 9.728819, 11.844977, 14.147916, 16.637629,
  ];
  for (const options of [fourth, sixth]) {
    const values = valuesOf(fixture("pt-sin-a-0-4").problem, options);
    for (const [n, value] of printed.entries()) expect(values[n]).toBeCloseTo(value, 6);
  }
});

it.each([
  [1, 2, 80],
  [3, 4, 80],
  [5, 6, 20],
])("two-sided shooting with %i stages keeps the order %i at η = 1, and knows its error", (stages, order, fewest) => {
  const errors = [fewest, 2 * fewest].map((steps) => {
    const { value, error } = solve({ ...polynomial.problem, options: { shooting: "two-sided", stages, steps } })
      .values[1];
    const actual = Math.abs(value - polynomial.expected[1]);
    expect(error / actual).toBeCloseTo(1, 1);
    return actual;
  });
  expect(Math.abs(Math.log2(errors[0] / errors[1]) - order)).toBeLessThan(0.5);
});
