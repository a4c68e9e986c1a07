import { expect, it } from "vitest";
import { kineticFromMass } from "../src";

// From CODATA 2022: the Rydberg energy in eV, m⁻¹, K and J, ħc in MeV·fm, and the Bohr radius in Å.
it.each([
  [1, "hartree", "bohr", "me", 0.5],
  [1, "meV", "bohr", "me", 13605.69312299],
  [1, "K", "bohr", "me", 315775.02480398 / 2],
  [5.485799090441e-4, "cm-1", "angstrom", "u", 109737.31568157 * 0.529177210544 ** 2],
  [1, "eV", "nm", "me", 13.60569312299 * 0.0529177210544 ** 2],
  [9.1093837139e-31, "J", "m", "kg", 2.179872361103e-18 * 0.529177210544e-10 ** 2],
  [1, "MeV", "fm", "MeV", 197.3269804593 ** 2 / 2],
] as const)("gives ħ²/2m for a mass of %d in %s, %s and %s", (value, energy, length, mass, expected) => {
  expect(kineticFromMass(value, { energy, length, mass }) / expected).toBeCloseTo(1, 10);
});

it("refuses an unknown unit and a mass that is not positive", () => {
  expect(() => kineticFromMass(1, { energy: "eV", length: "angstom", mass: "u" } as never)).toThrow('"angstrom"?');
  expect(() => kineticFromMass(0, { energy: "eV", length: "nm", mass: "u" })).toThrow("positive");
});
