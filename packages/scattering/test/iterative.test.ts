import { fixture } from "@eigenwave/test-fixtures";
import { expect, test } from "vitest";
import { distance, malflietTjon, reid, solveWith, yukawa } from "./support";

const COLUMNS = [1, 2, 4, 6, 8, 10, 12];
const POTENTIALS = { yukawa, malflietTjon, reid };

// Tables I and II of Tomio and Adhikari (1980). The paper's 32 points did not resolve the early iterates of C and D,
// for which the rows hold the values on a converged mesh. The slack is the known agreement of such a mesh with the
// tables (3e-4, 1e-4, 6e-4, 5e-3), a figure of one digit.
test.each([
  ["yukawa", 12, "A", 3.5e-4, [0.9736, 1.3264, 1.5003, 1.5087, 1.506, 1.5054, 1.5053]],
  ["yukawa", 176, "A", 3.5e-4, [0.6469, 0.7842, 0.7609, 0.7604, 0.7604, 0.7604, 0.7604]],
  ["yukawa", 12, "B", 1.5e-4, [1.1313, 1.371, 1.482, 1.5011, 1.5046, 1.5052, 1.5053]],
  ["yukawa", 72, "B", 1.5e-4, [0.8014, 0.9426, 0.9698, 0.9723, 0.9725, 0.9725, 0.9725]],
  ["yukawa", 12, "C", 6.5e-4, [2.0527, 0.1168, 1.51, 1.5054, 1.5053, 1.5053, 1.5053]],
  ["yukawa", 24, "C", 6.5e-4, [1.7864, 0.8731, 1.2878, 1.2819, 1.2819, 1.2819, 1.2819]],
  ["malflietTjon", 12, "C", 6.5e-4, [0.1719, 0.5903, 1.073, 1.1005, 1.0998, 1.0997, 1.0997]],
  ["malflietTjon", 12, "D", 1.5e-4, [0.186, 0.6537, 0.985]],
  ["malflietTjon", 48, "D", 5e-3, [0.0712, 0.4086, 0.5334, 0.5538, 0.5504, 0.5499, 0.5501]],
])("the iterates for %s at %d MeV with choice %s", (name, energy, gamma, slack, row) => {
  const options = { gamma, iterations: 12, iterates: true, measure: false };
  const { iterates } = solveWith("iterative", { ...POTENTIALS[name], energies: energy }, options).waves[0];
  for (const [i, phase] of row.entries())
    expect(Math.abs(Math.sin(iterates[COLUMNS[i] - 1][0].re - phase))).toBeLessThan(slack);
});

test.each([
  ["yukawa", "D", [12, 24], [1, 72, 176]],
  ["malflietTjon", "A", [1, 176], []],
  ["malflietTjon", "B", [1, 24], [176]],
  ["malflietTjon", "D", [1], [12, 72]],
  ["reid", "A", [72], []],
  ["reid", "B", [72], []],
  ["reid", "D", [72], []],
])("%s with choice %s diverges at %j MeV, and not at %j", (name, gamma, diverging, converging) => {
  const at = (energy) => solveWith("iterative", { ...POTENTIALS[name], energies: energy, tolerance: 1e-6 }, { gamma });
  for (const energy of diverging) expect(at(energy).warnings[0]).toMatch(/diverges with gamma/);
  for (const energy of converging) expect(at(energy).status).toBe("converged");
});

test("an iterate's error is its distance from the answer", () => {
  const { status, values } = solveWith(
    "iterative",
    { ...yukawa, energies: 12 },
    { gamma: "B", iterations: 4, points: 32 },
  );
  expect(status).toBe("inaccurate");
  expect(values[0].error / Math.abs(values[0].value - fixture("yukawa-phases").expected[0])).toBeCloseTo(1, 1);
});

test("the user's gamma", () => {
  const second = (gamma) =>
    solveWith("iterative", { ...yukawa, energies: 12 }, { gamma, iterations: 2, measure: false }).values[0];
  expect(second("k/q").value).toBeCloseTo(1.3264, 3);
  expect(second((k, q) => k / q).value).toBeCloseTo(1.3264, 3);
  expect(() => second("2*k/q")).toThrow(/options.gamma: must be 1 at q = k/);
});

test("eq. (15) is symmetric half on shell at every iteration, and eq. (9) only in the end", () => {
  const k = Math.sqrt(72 / 41.47);
  const problem = {
    ...reid,
    kind: "t-matrix",
    energy: 72,
    momenta: [
      [3, k],
      [k, 3],
      [3, 0.72],
    ],
    tolerance: 1e-8,
  };
  const [direct, symmetric] = ["direct", "symmetric"].map(
    (form) => solveWith("iterative", problem, { form, iterations: 6 }).values,
  );
  expect(distance(symmetric[0], symmetric[1])).toBeLessThan(1e-14);
  expect(distance(direct[0], direct[1])).toBeGreaterThan(1e-2);
  const { status, values } = solveWith("iterative", problem, { form: "symmetric" });
  const [re, im] = fixture("reid-t").expected[4];
  expect(status).toBe("converged");
  expect(distance(values[2], { value: re, imag: im })).toBeLessThan(1e-9);
});

test.each(["direct", "symmetric"])("the %s form passes through the zero of the phase", (form) => {
  const phase = (energy) => solveWith("k-matrix", { ...malflietTjon, energies: energy }).values[0].value;
  let energy = 164;
  for (let step = 0; step < 5; step++) energy += phase(energy) / 0.00278;
  expect(Math.abs(phase(energy))).toBeLessThan(1e-11);
  const problem = { ...malflietTjon, kind: "t-matrix", energy, momenta: [[0.3, 3]] };
  const { status, values } = solveWith("iterative", problem, { form });
  expect(status).toBe("converged");
  expect(distance(values[0], solveWith("k-matrix", problem).values[0])).toBeLessThan(1e-11);
});
