import { Complex, legendreP } from "@eigenwave/math";
import { gaussLegendre, onInterval } from "@eigenwave/quadrature";
import { createRegistry } from "@eigenwave/registry";
import { fixture } from "@eigenwave/test-fixtures";
import { testPlugin } from "@eigenwave/testkit";
import { expect, test } from "vitest";
import scattering from "../src";
import { seeded, squareWellPhase } from "./families";
import { solveWith } from "./support";

testPlugin(scattering, { solvers: ["scattering/volterra"], mustConverge: true });

const angles = [0, 25, 90, 180];

function converged(fields, method = "volterra") {
  const result = solveWith(method, { kind: "cross-section", angles, ...fields });
  expect(result.status, result.warnings.join(" ")).toBe("converged");
  return result;
}

function expectSumOf(phases, k, { values }) {
  for (const [i, angle] of angles.entries()) {
    const terms = phases.map((phase, l) =>
      Complex.polar(((2 * l + 1) * Math.sin(phase) * legendreP(l, Math.cos((angle * Math.PI) / 180))) / k, phase),
    );
    const exact = terms.reduce((sum, term) => sum.add(term)).abs() ** 2;
    expect(Math.abs(values[i].value - exact)).toBeLessThan(values[i].error + 1e-12 * exact);
  }
}

test("square wells at any scale, as formulas and as functions with undeclared jumps", () => {
  for (let i = 0; i < 20; i++) {
    const random = seeded(31 + 7919 * i);
    const [k, depth, radius] = [random.between(0.01, 10), random.between(0.1, 500), random.between(1e-15, 1e10)];
    const potential = i % 2 ? (r) => (r < radius ? -depth : 0) : `r < ${radius} ? ${-depth} : 0`;
    const phases = Array.from({ length: 35 }, (_, l) => squareWellPhase(l, k, depth));
    expectSumOf(phases, k / radius, converged({ potential, kinetic: radius ** 2, energy: k * k, tolerance: 1e-9 }));
  }
});

test.each([
  ["a formula", "r < 1 ? 1e300 : 0"],
  ["a function", (r) => (r < 1 ? Infinity : 0)],
])("a hard sphere as %s", (_, potential) => {
  // tan δ = j/y, where the upward recurrence leaves j an error far below y.
  const k = 3;
  const [j, y] = [
    [Math.cos(k), Math.sin(k)],
    [Math.sin(k), -Math.cos(k)],
  ];
  for (let l = 0; l < 16; l++) for (const f of [j, y]) f.push(((2 * l + 1) * f[l + 1]) / k - f[l]);
  const phases = j.slice(1).map((value, l) => Math.atan(value / y[l + 1]));
  expectSumOf(phases, k, converged({ potential, energy: k * k }));
});

test("the phases of a Lennard-Jones potential, whose well lets high waves in", () => {
  const { problem, expected } = fixture("lennard-jones-phases");
  const { potential, parameters, energies } = problem;
  const { phaseShifts, amplitudes, elastic } = converged({
    potential,
    parameters,
    energy: energies[0],
    tolerance: 1e-7,
  });
  for (const [i, l] of problem.l.entries()) expect(phaseShifts[l].re).toBeCloseTo(expected[i], 8);
  const optical = (4 * Math.PI * amplitudes[0].im) / Math.sqrt(energies[0]);
  expect(optical / elastic.value).toBeCloseTo(1, 6);
});

test("a weak power tail gives its Born amplitude", () => {
  const { amplitudes } = converged({ potential: "1e-12/(1 + r^2)^2", energy: 1 });
  for (const [i, angle] of angles.entries()) {
    const born = -1e-12 * (Math.PI / 4) * Math.exp(-2 * Math.sin((angle * Math.PI) / 360));
    expect(amplitudes[i].re / born).toBeCloseTo(1, 10);
  }
});

function expectWithinErrors(found, exact) {
  for (const [i, { value, error }] of found.entries()) {
    expect(Math.abs(value - exact[i])).toBeLessThan(error + 1e-13 * exact[i]);
  }
}

const transfers = angles.map((angle) => 2 * Math.sin((angle * Math.PI) / 360));

test.each([
  ["a formula", "1e-20*(exp(-r^2) + (r > 400 && r < 401 ? 1e-15 : 0))", 400, 401, 1e-15],
  ["a function", (r) => 1e-20 * (Math.exp(-r * r) + (r < 500 ? 1e-13 : 0)), 0, 500, 1e-13],
])("a faint and distant shell is within the error, as %s", (_, potential, inner, outer, height) => {
  const ball = (q, r) => (q === 0 ? r ** 3 / 3 : (Math.sin(q * r) - q * r * Math.cos(q * r)) / q ** 3);
  const born = (q) => (Math.sqrt(Math.PI) / 4) * Math.exp((-q * q) / 4) + height * (ball(q, outer) - ball(q, inner));
  const { values } = converged({ potential, energy: 1, tolerance: 1e-2 });
  expectWithinErrors(
    values,
    transfers.map((q) => (1e-20 * born(q)) ** 2),
  );
});

test("the elastic cross section of a weak potential that is far wider than the first window", () => {
  const potential = (r) => 1e-20 * Math.exp(-((r / 150) ** 2));
  const { elastic } = converged({ potential, energy: 1, angles: 0, tolerance: 1e-2 });
  expectWithinErrors([elastic], [(1e-40 * Math.PI ** 2 * 150 ** 4) / 8]);
  expect(elastic.error).toBeLessThan(1e-2 * elastic.value);
});

test("the error of a power tail holds at every angle, also where two stages happen to agree", () => {
  // By unitarity Im f = Σ (2l + 1)·δ²·P_l, with the phases of the Born amplitude −(π/4)·strength·a³·exp(−a·q).
  const { nodes, weights } = onInterval(gaussLegendre(400), 0, 2);
  const born = nodes.map((q, i) => weights[i] * q * (Math.PI / 8) * 1e-7 * 1000 * Math.exp(-10 * q));
  const phases = Array.from({ length: 350 }, (_, l) =>
    nodes.reduce((sum, q, i) => sum + born[i] * legendreP(l, 1 - (q * q) / 2), 0),
  );
  const small = Array.from({ length: 160 }, (_, i) => i / 8);
  const potential = (r) => 1e-7 / (1 + (r / 10) ** 2) ** 2;
  const { values, amplitudes } = converged({ potential, energy: 1, angles: small, tolerance: 0.05 });
  for (const [i, angle] of small.entries()) {
    const cosine = Math.cos((angle * Math.PI) / 180);
    const exact = phases.reduce((sum, phase, l) => sum + (2 * l + 1) * phase ** 2 * legendreP(l, cosine), 0);
    expect(Math.abs(amplitudes[i].im - exact)).toBeLessThan(values[i].error / (2 * Math.sqrt(values[i].value)));
  }
});

test.each([
  ["well", "r < 1e-12 ? -1.5707^2*1e24 : r < 1 ? -1 : 0", 1e-12 * (1 - Math.tan(1.5707) / 1.5707)],
  ["core", (r) => (r < 3e-11 ? Infinity : r < 1 ? -1 : 0), 3e-11],
])("a tiny %s inside a square well", (_, potential, node) => {
  const { values } = converged({ potential, energy: 1e-16, angles: 90, tolerance: 1e-6 });
  expectWithinErrors(values, [(Math.tan(1 - node) - 1) ** 2]);
});

test("a black sphere", () => {
  // The S wave has the logarithmic derivative √(V − E) at the surface.
  const { total } = converged({ potential: [{ imaginary: "r < 1 ? -1e10 : 0" }], energy: 1e-20, angles: 0 });
  const length = new Complex(0, -1e10).sqrt().reciprocal().neg().add(1);
  expect(total.value / (4 * Math.PI * (length.abs() ** 2 - 1e10 * length.im))).toBeCloseTo(1, 8);
});

test("an absorbing Yukawa potential, against momentum space", () => {
  const fields = { potential: [{ type: "yukawa", strength: [-2, -0.5], mu: 0.5 }], energy: 1, tolerance: 1e-7 };
  const [ours, theirs] = ["volterra", "k-matrix"].map((method) => {
    const { values, elastic, reaction } = converged(fields, method);
    return [...values, elastic, reaction];
  });
  for (const [i, { value, error }] of ours.entries()) {
    expect(Math.abs(value - theirs[i].value)).toBeLessThan(error + theirs[i].error);
  }
});

test.each([
  ["1/(1 + r^3)", /faster than 1\/r³/],
  ["-exp(-(r/1e4)^2)", /partial waves, and the limit is/],
  ["r > 1 && r < 2 ? sqrt(-r) : exp(-r)", /is NaN between/],
])("%s is refused", (potential, message) => {
  expect(() => converged({ potential, energy: 1 })).toThrow(message);
});

test("an angle that is lost in rounding is not handed to momentum space", () => {
  const problem = { kind: "cross-section", potential: "-50*exp(-r^2)", energy: 400, angles: 180 };
  const result = createRegistry([scattering]).solve(problem);
  expect(result.status).toBe("inaccurate");
  expect(result.warnings.join()).not.toMatch(/fallback/);
  expect(result).not.toHaveProperty("isAtRounding");
});
