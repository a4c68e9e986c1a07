import { FunctionError, suggestion } from "./errors";

export const ENERGY_UNITS = ["hartree", "eV", "meV", "MeV", "cm-1", "K", "J"] as const;
export const LENGTH_UNITS = ["bohr", "angstrom", "nm", "fm", "m"] as const;
export const MASS_UNITS = ["me", "u", "MeV", "kg"] as const;

export type EnergyUnit = (typeof ENERGY_UNITS)[number];
export type LengthUnit = (typeof LENGTH_UNITS)[number];
export type MassUnit = (typeof MASS_UNITS)[number];

export interface Units {
  readonly energy: EnergyUnit;
  readonly length: LengthUnit;
  readonly mass: MassUnit;
}

// Exact in the SI.
export const PLANCK = 6.62607015e-34;
const LIGHT_SPEED = 299792458;
const ELECTRONVOLT = 1.602176634e-19;
const BOLTZMANN = 1.380649e-23;
const HBAR = PLANCK / (2 * Math.PI);

// CODATA 2022.
const HARTREE = 4.359744722206e-18;
const BOHR = 5.29177210544e-11;
const ELECTRON_MASS = 9.1093837139e-31;
const ATOMIC_MASS = 1.66053906892e-27;

export const JOULES: Record<EnergyUnit, number> = {
  hartree: HARTREE,
  eV: ELECTRONVOLT,
  meV: 1e-3 * ELECTRONVOLT,
  MeV: 1e6 * ELECTRONVOLT,
  "cm-1": 100 * PLANCK * LIGHT_SPEED,
  K: BOLTZMANN,
  J: 1,
};
export const METRES: Record<LengthUnit, number> = { bohr: BOHR, angstrom: 1e-10, nm: 1e-9, fm: 1e-15, m: 1 };
const KILOGRAMS: Record<MassUnit, number> = {
  me: ELECTRON_MASS,
  u: ATOMIC_MASS,
  MeV: (1e6 * ELECTRONVOLT) / LIGHT_SPEED ** 2,
  kg: 1,
};

/** ħ²/(2·mass), in `units.energy` × `units.length`². */
export function kineticFromMass(mass: number, units: Units): number {
  if (!(mass > 0 && Number.isFinite(mass)))
    throw new FunctionError(`the mass must be positive and finite, not ${mass}`);
  const joules = sizeOf(units.energy, JOULES, "energy");
  const metres = sizeOf(units.length, METRES, "length");
  const kilograms = sizeOf(units.mass, KILOGRAMS, "mass");
  // The rounded constants meet ħ² = mₑ·a₀²·Eₕ only to about 1e-11, so lengths in bohr use the identity itself.
  if (units.length === "bohr") return ((HARTREE / joules) * (ELECTRON_MASS / kilograms)) / (2 * mass);
  return (HBAR / metres) ** 2 / (joules * kilograms) / (2 * mass);
}

function sizeOf(unit: string, sizes: Readonly<Record<string, number>>, quantity: string): number {
  if (Object.hasOwn(sizes, unit)) return sizes[unit];
  throw new FunctionError(`unknown ${quantity} unit "${unit}"; ${suggestion(String(unit), Object.keys(sizes))}`);
}
