import { Complex, legendreP } from "@eigenwave/math";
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
