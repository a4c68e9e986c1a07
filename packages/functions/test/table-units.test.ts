import { parseTable } from "@eigenwave/functions";
import { unitSize } from "@eigenwave/functions/internal";
import { describe, expect, test } from "vitest";

const under = (header, separator = " ") =>
  `${header}\n${["1.5 4.5", "2.5 1.5", "3.5 2.5"].join("\n").replaceAll(" ", separator)}`;

describe("units in a header", () => {
  test.each([
    ["R (bohr),E (hartree)", ",", "bohr", "hartree"],
    ["R [a.u.];V(R) [a.u.]", ";", "bohr", "hartree"],
    ["r_nm,V_meV", ",", "nm", "meV"],
    ["r_A,E_kcal_mol", ",", "angstrom", "kcal/mol"],
    ["r_fm,V_MeV", ",", "fm", "MeV"],
    ['"R, Å","E, kJ/mol"', ",", "angstrom", "kJ/mol"],
    ["Distance in pm\tEnergy in kJ mol-1", "\t", "pm", "kJ/mol"],
    ["R,E\nbohr,mEh", ",", "bohr", "millihartree"],
    ["R,E\nA,K", ",", "angstrom", "K"],
    ["R E\n(a0) (Ry)", " ", "bohr", "rydberg"],
    ["# R/Å  V/cm⁻¹", " ", "angstrom", "cm-1"],
    ["# R / a_0   E / E_h", " ", "bohr", "hartree"],
    ["# r(Angstroms) V(r)(1/cm)", " ", "angstrom", "cm-1"],
    ["# R (bohr) E (kcal/mol)", " ", "bohr", "kcal/mol"],
    ["# R (bohr) E (kcal mol-1)", " ", "bohr", "kcal/mol"],
    ["# bond length (bohr) total energy (hartree)", " ", "bohr", "hartree"],
    ["# R bohr E hartree", " ", "bohr", "hartree"],
    ["# R/m V/J", " ", "m", "J"],
    ["$R$ (\\AA) & $V$ (cm$^{-1}$)", " & ", "angstrom", "cm-1"],
    ["R (bohr),E (10^-3 hartree)", ",", "bohr", "1e-3 hartree"],
    ["R/bohr,E/10^3 cm-1", ",", "bohr", "1e3 cm-1"],
    ["R (Ã…),E (eV)", ",", "angstrom", "eV"],
    ["# R in bohr, energies in eV", " ", "bohr", "eV"],
    ["# units: nm, meV\n# x V", " ", "nm", "meV"],
    ["# All values in atomic units", " ", "bohr", "hartree"],
    ["# R - distance in Angstroms\n# mass 0.5 u\nR eV", " ", "angstrom", "eV"],
    ["# converted from E in hartree\nR (bohr),E (eV)", ",", "bohr", "eV"],
    ["# H2 curve (bohr, hartree)\n# R E", " ", "bohr", "hartree"],
    ["rBohr,energyHartree", ",", "bohr", "hartree"],
    ["R <bohr>,E {eV}", ",", "bohr", "eV"],
    ["# angle/deg V/cm-1", " ", "degree", "cm-1"],
    ["R (bohr),dipole (D)", ",", "bohr", undefined],
    ["R (bohr),dV/dR (eV/bohr)", ",", "bohr", undefined],
  ])("%j", (header, separator, length, energy) => {
    expect(parseTable(under(header, separator)).units).toEqual({ length, energy });
  });

  test.each([
    "# r V",
    "# r_m V_H",
    "# De = 4.7 eV, re = 0.74 angstrom",
    "# potential with a depth of 4.7 eV",
    "# Hartree-Fock energy of Au",
    "# Hartree Fock energy",
    "# Hartree potential",
    "# the Fermi energy against x",
    "# potential of a Rydberg state",
    "# potential of the A state",
    "# energies converted from hartree",
    "# energy of K",
  ])("finds none in %j", (header) => {
    expect(parseTable(under(header)).units).toBeUndefined();
  });

  test("follows the chosen columns, and yields to given units", () => {
    const text = "R (bohr),R (nm),E (eV),E (K)\n1.5,2.5,3.5,4.5\n2.5,3.5,1.5,6.5";
    expect(parseTable(text, { columns: [2, 4] }).units).toEqual({ length: "nm", energy: "K" });
    expect(parseTable(text, { columns: [1, 3], units: { energy: "meV" } }).units).toEqual({
      length: "bohr",
      energy: "meV",
    });
  });

  test("lends no column the unit of another", () => {
    expect(parseTable("R (bohr),dipole,E (eV)\n1.5,2.5,3.5\n2.5,3.5,1.5").units).toEqual({ length: "bohr" });
  });

  test("a length over the column of y is an error, unless the columns are chosen", () => {
    expect(() => parseTable("R (bohr),R (nm),E (eV)\n1.5,2.5,3.5\n2.5,3.5,1.5")).toThrow(/a length.*\[2, 3\]/);
  });

  test.each(["R (bohr),E*1000 (eV)", "R (bohr),10^3 E (eV)"])("refuses the factor in %j", (header) => {
    expect(() => parseTable(under(header, ","))).toThrow(/multiply or divide/);
  });

  // CODATA 2022, and the thermochemical calorie.
  test.each([
    ["kcal/mol", 627.509474063],
    ["kJ/mol", 2625.49963948],
    ["THz", 6579.6839205],
    ["Ry", 2],
    ["1e3 cm-1", 219.474631363],
  ])("a hartree in %s", (unit, value) => {
    expect(unitSize("hartree", "energy") / unitSize(unit, "energy") / value).toBeCloseTo(1, 10);
  });
});

describe("a table in rows", () => {
  const points = { x: [0.5, 1, 1.5, 2, 2.5, 3], y: [9, 4, 1, 0.5, 2, 3] };
  const [x, y] = [points.x, points.y];

  test.each([
    `${x.join(" ")}\n${y.join(" ")}\n`,
    `# r and V\r\n${x.join(",")}\r\n\r\n${y.join(",")}`,
    `r;${x.join(";")}\nV;${y.join(";")}`.replaceAll(".", ","),
    `Scan 2 of 1971\n${x.toReversed().join("\t")}\n${y.toReversed().join("\t")}`,
    `,0,1,2,3,4,5\nr,${x}\nV,${y}`,
    `${x}\n${y}\n${x}`,
  ])("is read from %j", (text) => {
    expect(parseTable(text)).toEqual(points);
  });

  test("has units and names in its labels", () => {
    const text = `r (bohr) ${x.join(" ")}\nW (K) ${x.join(" ")}\nV (eV) ${y.join(" ")}`;
    expect(parseTable(text, { columns: ["r", "V"] })).toEqual({ ...points, units: { length: "bohr", energy: "eV" } });
  });

  test("names its faults", () => {
    expect(() => parseTable(`${x}\n${y.slice(1)}`)).toThrow(/rows, but line 1 has 6 values and line 2 has 5/);
    expect(() => parseTable(`${x}\n9,4,nan,0.5,2,3`)).toThrow(/point 3: "nan" on line 2/);
    expect(() => parseTable(`r,,${x.slice(1)}\nV,${y.slice(0, -1)},`)).toThrow(/in rows/);
    expect(() => parseTable(`r nan ${x.join(" ")}\nV 1 ${y.join(" ")}`)).toThrow(/point 1: "nan" on line 1/);
    expect(() => parseTable(`${y}\n${x}`)).toThrow(/in rows, but x is not in order/);
  });

  test("is not two points under a header", () => {
    expect(parseTable("r a b c\n1.5 2.5 3.5 4.5\n2.5 1.5 1.5 1.5")).toEqual({ x: [1.5, 2.5], y: [2.5, 1.5] });
  });
});
