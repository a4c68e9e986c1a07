import { fixture } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import { distance, expectConverged, expectThrown, expectWithinErrors, solve } from "./support";

const { problem: POTASSIUM, expected: EXACT } = fixture("k-hbr");
const LENNARD_JONES = "1/x^12 - 2/x^6";

/** Luppi (1987), Table I: the real parts, then the imaginary ones, of poles 0 to 9 and 10, 20, …, 100. */
const TABLE_I = [
  [
    180.018697, 179.245735, 178.529636, 177.873313, 177.279117, 176.74884, 176.283716, 175.884428, 175.551134,
    175.283485, 175.080666, 176.19368, 181.148497, 187.632608, 194.432936, 201.103034, 207.522922, 213.682142,
    219.601053, 225.305716,
  ],
  [
    21.219655, 24.035487, 26.89083, 29.78092, 32.700804, 35.645416, 38.609632, 41.588342, 44.576508, 47.569226,
    50.561778, 79.645373, 105.787244, 128.786442, 149.370767, 168.24241, 185.880999, 202.592714, 218.576896, 233.969174,
  ],
];

test("Table I holds to six decimals, as one string and pole by pole", () => {
  const string = solve({ ...POTASSIUM, poles: { from: 0, to: 100 } });
  expect(string.status).toBe("converged");
  for (const [j, re] of TABLE_I[0].entries()) {
    const n = j < 10 ? j : 10 * (j - 9);
    for (const { value, imag, label } of [
      string.values[n],
      solve({ ...POTASSIUM, poles: { from: n, to: n } }).values[0],
    ]) {
      expect(label).toBe(`l${n}`);
      expect(value).toBeCloseTo(re, 6);
      expect(imag).toBeCloseTo(TABLE_I[1][j], 6);
    }
  }
});

test.each([
  [1, 1e-2],
  [3, 1e-6],
  [5, 1e-8],
])("order %i is good to %f, and no better than a hundredth of that", (order, accuracy) => {
  const result = solve(POTASSIUM, "wkb/quantization", { order });
  expectWithinErrors(result, EXACT);
  expect(distance(result.values[0], EXACT[0])).toBeLessThan(accuracy);
  expect(distance(result.values[0], EXACT[0])).toBeGreaterThan(accuracy / 100);
});

test("needs no guess in SI units", () => {
  const potential = "depth*((rm/r)^12 - 2*(rm/r)^6)";
  expectConverged(solve({ ...POTASSIUM, potential, kinetic: "hbar^2/(2*mu)", energy: 2e-20 }), EXACT);
});

// Zeros of the Wronskian, from SciPy's DOP853 or Magnus steps along complex paths, to 1e-10.
test.each([
  ["1/x^4", 1e-3, 1, 4, [31.321200801, 37.7518123395], "converged"],
  ["1/x^6", 1e-4, 3, 0, [171.2083445898, 100.1344579966], "converged"],
  [LENNARD_JONES, 1e-5, 100, 2, [2636.4976344253, 610.6928513803], "converged"],
  ["exp(-12*(x - 1)) - 2*exp(-6*(x - 1))", 2e-4, 4, 2, [165.5417877269, 21.0538751905], "converged"],
  ["1/x^12 + 2/x", 1e-3, 5, 2, [61.0027616029, 29.011593498], "converged"],
  [[LENNARD_JONES, { imaginary: "-0.1/x^12" }], 2e-4, 5, 0, [180.538044676, 20.5666559356], "converged"],
  ["-50/(1 + exp((x - 7)/0.6))", 0.05, 3, 2, [173.0165883418, 0], "converged"],
  // Below, at and beyond the top of the centrifugal barrier.
  [LENNARD_JONES, 2e-4, 0.3, 2, [74.5676101324, 0.0000328662], "inaccurate"],
  [LENNARD_JONES, 2e-4, 0.3, 4, [70.8615890775, 0.7202929378], "inaccurate"],
  [LENNARD_JONES, 2e-4, 0.3, 14, [60.1285830514, 23.8166265254], "converged"],
  ["-50*exp(-x^2)", 0.05, 2, 4, [14.1755827033, 0.154749011], "inaccurate"],
])("%j with kinetic %f at E = %f: pole %i", (potential, kinetic, energy, n, pole, status) => {
  const problem = { kind: "regge-poles", potential, kinetic, energy, poles: { from: n, to: n } };
  const corrected = solve(problem);
  expect(corrected.status).toBe("converged");
  expect(distance(corrected.values[0], pole)).toBeLessThan(corrected.values[0].error + 2e-10);

  const result = solve({ ...problem, tolerance: 1e-7 }, "wkb/quantization", { order: 5 });
  expectWithinErrors(result, [pole], 1e-12);
  expect(result.status).toBe(status);
  // Neighbouring poles are more than 1 apart, so the error must tell which this is.
  expect(result.values[0].error).toBeLessThan(0.5);
});

// Zeros of the Wronskian, from extrapolated Magnus steps along complex paths, to 1e-14 of their size.
test.each([
  ["of a light particle", 0.02, 5, 0, [17.14888976061238, 3.41769638676761]],
  ["far along its string", 2e-4, 5, 20, [175.5143706681854, 79.55453912809611]],
  ["just below the top of the barrier", 2e-4, 0.4, 2, [79.26646777355197, 0.0656245492639661]],
  ["just above it", 2e-4, 0.5, 2, [83.94097449715989, 0.6867449400432065]],
  ["at the highest energy of orbiting", 2e-4, 0.8, 0, [97.85213071401421, 0.4425005625190475]],
  ["whose string passes l = −½", 0.02, 0.02, 1, [1.7968694309930553, 0.8722361032122229]],
])("corrects a pole %s to the tolerance", (_, kinetic, energy, n, pole) => {
  const result = solve({ kind: "regge-poles", potential: LENNARD_JONES, kinetic, energy, poles: { from: 0, to: 20 } });
  expectConverged({ ...result, values: [result.values[n]] }, [pole], 1e-14);
});

test("doubts a pole that a distant step would move", () => {
  const result = solve({ ...POTASSIUM, potential: `${LENNARD_JONES} + 0.001/(1 + exp((x - 2)/0.02))` });
  expect(result.status).toBe("inaccurate");
  expect(result.warnings[0]).toMatch(/reflects a wave/);
});

test.each([
  [(r) => r ** -12, "unsupported", /complex r/],
  ["x < 1 ? -5 : 0", "unsupported", /analytic.*r = 1/],
  [0, "unsupported", /repulsive core/],
  ["x^2", "invalid-problem", /must vanish far away/],
])("refuses %s", (potential, code, reason) => {
  expectThrown(() => solve({ ...POTASSIUM, potential }), code, reason);
});
