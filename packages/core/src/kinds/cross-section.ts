import { number } from "../fields/scalars";
import type { Scope } from "../fields/scope";
import { type FieldValues, oneOrMore } from "../fields/structures";
import { defineKind, type KindFields } from "../kind";
import type { ResolvedCrossSection } from "../scattering";
import { brief, collisionEnergy, resolveScattering, scatteringFields } from "./scattering-fields";

const fields = {
  ...scatteringFields,
  energy: collisionEnergy.describe("The energy in the centre of mass."),
  angles: oneOrMore(number({ min: 0, max: 180 })).describe("Scattering angles in the centre of mass, in degrees."),
};

function resolve(given: FieldValues<typeof fields>, scope: Scope): KindFields<ResolvedCrossSection> {
  const { energy, angles } = given;
  return { ...resolveScattering(given, scope, energy), energy, angles };
}

export const crossSection = defineKind({
  name: "cross-section",
  description: "The elastic dσ/dΩ at each angle, summed over all partial waves.",
  fields,
  resolve,
  values: {
    count: ({ angles }) => angles.length,
    label: (index, { angles }) => `dσ/dΩ(${brief(angles[index])}°)`,
  },
});
