import { stringMotion } from "@eigenwave/collocation";
import { findRoot } from "@eigenwave/math";
import { expect, test } from "vitest";
import { expectConverged, expectWithinErrors, sequence, solveWith } from "./support";

const string = (rest) => ({ kind: "sturm-liouville", domain: [0, 1], tolerance: 1e-8, ...rest });

test("30 and 60 sines give Table I", () => {
  const problem = string({ w: "1+2*x^2", states: { from: 0, to: 19 } });
  const [coarse, fine] = [30, 60].map((terms) => solveWith("sine", problem, { terms }).values);
  expect(1 / coarse[0].value).toBeCloseTo(1.61477559019815e-1, 14);
  expect(1 / coarse[19].value).toBeCloseTo(4.092e-4, 6);
  expect(1 / fine[19].value).toBeCloseTo(4.0933853097811e-4, 15);
});

test("a density of (1 + x)⁻⁴ has harmonic levels and known modes", () => {
  const result = solveWith("sine", string({ w: "1/(1+x)^4", states: { between: [100, 700] } }));
  expectConverged(
    result,
    sequence(3, (n) => (2 * Math.PI * (n + 2)) ** 2),
  );
  expect(result.eigenfunctions[0].value(0.2)).toBeCloseTo(2.4 * Math.sin((4 * Math.PI * 0.2) / 1.2), 5);
});

test("a varying tension converges too", () => {
  const result = solveWith("sine", string({ p: "(1+x)^2", q: -30, states: { from: 0, to: 1 }, tolerance: 1e-5 }));
  expectConverged(
    result,
    sequence(2, (n) => -29.75 + (((n + 1) * Math.PI) / Math.LN2) ** 2),
  );
});

test("a layer far thinner than any sine shows in the error", () => {
  const [thickness, p] = [2 ** -20, 0.01];
  // The wave that starts at 0 must end at 0: through 0.375, the layer, and 0.625.
  const end = (k) => {
    const [y, flux, phase] = [Math.sin(0.375 * k), Math.cos(0.375 * k), (k * thickness) / Math.sqrt(p)];
    const after = y * Math.cos(phase) + (flux * Math.sin(phase)) / Math.sqrt(p);
    const fluxAfter = flux * Math.cos(phase) - y * Math.sqrt(p) * Math.sin(phase);
    return after * Math.cos(0.625 * k) + fluxAfter * Math.sin(0.625 * k);
  };
  const layer = { p: `x > 0.375 ? (x < 0.375 + ${thickness} ? ${p} : 1) : 1`, domain: [0, 1 + thickness] };
  expectWithinErrors(
    solveWith("sine", string({ ...layer, states: { from: 0, to: 2 }, tolerance: 1e-3 })),
    sequence(3, (n) => findRoot(end, 3 * n + 2, 3 * n + 4) ** 2),
  );
});

test("a singular end is declined", () => {
  expect(() => solveWith("sine", string({ p: "x", w: "x" }))).toThrow(/both ends/);
});

test("a plucked string follows d'Alembert", () => {
  const shape = (x) => Math.exp(-200 * (x - 0.5) ** 2);
  const motion = stringMotion({ domain: [0, 1], tension: 4, shape });
  expect(motion.displacement(0.3, 0.08)).toBeCloseTo((shape(0.46) + shape(0.14)) / 2, 10);
  expect(motion.misfit.shape).toBeLessThan(1e-10);
});

test("an uneven string that is struck in one mode stays in it", () => {
  const mode = (x) => (1 + x) * Math.sin((2 * Math.PI * x) / (1 + x));
  const motion = stringMotion({ domain: [0, 1], density: (x) => (1 + x) ** -4, speed: mode });
  expect(motion.displacement(0.4, 1.1)).toBeCloseTo((mode(0.4) * Math.sin(2.2 * Math.PI)) / (2 * Math.PI), 7);
  expect(motion.velocity(0.4, 1.1)).toBeCloseTo(mode(0.4) * Math.cos(2.2 * Math.PI), 6);
  expect(() => stringMotion({ domain: [0, 1], density: (x) => x - 0.5 })).toThrow(/must be positive/);
});

test("says so when p spans too many decades, and does not blame the problem", () => {
  const problem = string({ p: "cosh(x)^2", w: "sech(x)^2", domain: [-30, 30], states: { from: 0, to: 2 } });
  expect(() => solveWith("sine", problem)).toThrow(/failed: the coefficients span too many decades/);
});
