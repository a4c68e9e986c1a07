import { expect, test } from "vitest";
import { nearestName, suggestion } from "../src/errors";

const FUNCTIONS = [
  "sin",
  "cos",
  "cosh",
  "sech",
  "acosh",
  "atanh",
  "exp",
  "log",
  "log10",
  "sqrt",
  "erf",
  "gamma",
  "gammainc",
];
const UNITS = ["hartree", "eV", "meV", "MeV", "cm-1", "K", "J", "angstrom", "nm", "m"];
const OTHERS = ["periodic", "symmetric", "tolerance", "absoluteTolerance", "energies", "mass", "De", "C6", "omega_x"];
const KNOWN = [...FUNCTIONS, ...UNITS, ...OTHERS];

test.each([
  ...["coth", "cot", "sec", "sinc", "sqr", "erfi", "log2", "atan2", "acoth", "lgamma", "gammaln", "gammaincc"],
  ...["GeV", "keV", "mev", "mK", "kJ", "pm", "mm", "cm", "m-1", "mhartree"],
  ...["antiperiodic", "aperiodic", "asymmetric", "relativeTolerance", "D0", "C8", "omega_y"],
])("%s may mean something else, and gets no hint", (name) => {
  expect(nearestName(name, KNOWN)).toBeUndefined();
});

test.each([
  ["sqtr", "sqrt"],
  ["sinn", "sin"],
  ["Exp", "exp"],
  ["de", "De"],
  ["cm^-1", "cm-1"],
  ["angstroms", "angstrom"],
  ["hartre", "hartree"],
  ["tol", "tolerance"],
  ["tollerence", "tolerance"],
  ["absolute_tolerance", "absoluteTolerance"],
  ["energy", "energies"],
  ["mas", "mass"],
])("%s is a slip for %s", (name, meant) => {
  expect(nearestName(name, KNOWN)).toBe(meant);
});

test("a radius R is not taken for the variable r", () => {
  expect(suggestion("R", ["r", "a"])).toBe("known are r, a");
});
