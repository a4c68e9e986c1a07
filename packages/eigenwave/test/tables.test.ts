import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadTables } from "@eigenwave/core/node";
import { observe, solve } from "eigenwave";
import { afterAll, describe, expect, test } from "vitest";

const { abs, cos, exp, sqrt, PI } = Math;
const grid = (from, to, count) => Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
const tableOf = (f, x, rest = {}) => ({ x, y: x.map(f), ...rest });

// A Morse curve in cm⁻¹ and ångström, with ħ²/2m for a mass of 1 u.
const [DEPTH, RANGE, KINETIC] = [37000, 1.87, 16.8576291681];
const morse = (r) => DEPTH * (1 - exp(-RANGE * (r - 1.27))) ** 2;
const GROUND = RANGE * sqrt(DEPTH * KINETIC) - (RANGE ** 2 * KINETIC) / 4;
const molecule = (potential) => ({
  kind: "bound-states",
  potential,
  mass: 1,
  units: { energy: "cm-1", length: "angstrom", mass: "u" },
  states: { from: 0, to: 0 },
});

describe("a sparse table", () => {
  test("is inaccurate, with the place named, unless it names its interpolation", () => {
    const table = tableOf(morse, grid(0.5, 4, 8));
    const { status, warnings } = solve(molecule(table));
    expect(status).toBe("inaccurate");
    expect(warnings[0]).toMatch(/too sparse between x = 0.5 and 1:/);
    expect(solve(molecule({ ...table, interpolation: "monotone" })).status).toBe("converged");
  });

  test.each([4, 5, 6, 7, 9, 10, 12, 15, 20, 30])("of %i points is inaccurate, or right within its errors", (count) => {
    const { status, values } = solve(molecule(tableOf(morse, grid(0.6, 4, count))));
    if (count >= 15) expect(status).toBe("converged");
    expect(status === "inaccurate" || abs(values[0].value - GROUND) < values[0].interpolationError).toBe(true);
  });

  test.each([
    { kind: "bound-states", states: { from: 0, to: 1 } },
    { kind: "transmission", energies: [1] },
  ])("is not a step among many points, in $kind", (problem) => {
    const potential = tableOf((x) => (abs(x) < 1.01 ? -20 : 0), grid(-3, 3, 121));
    expect(solve({ ...problem, potential }).status).toBe("converged");
  });

  test("is inaccurate in scattering too", () => {
    const potential = tableOf((r) => morse(r) - DEPTH, grid(0.5, 4, 8), { tail: { limit: 0, power: 6 } });
    const { status, warnings } = solve({ kind: "phase-shifts", potential, kinetic: KINETIC, energies: [100], l: 0 });
    expect([status, warnings[0]]).toEqual(["inaccurate", expect.stringMatching(/too sparse/)]);
  });
});

describe("a table's units", () => {
  const folder = mkdtempSync(join(tmpdir(), "eigenwave-tables-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const r = grid(0.7, 3.5, 57);
  const [x, y] = [r.map((at) => at / 0.529177210544), r.map((at) => morse(at) / 219474.63136314)];

  test.each([
    ["columns", `R (bohr),E (hartree)\n${x.map((at, i) => `${at},${y[i]}`).join("\n")}`, {}],
    ["rows", `r/a0 ${x.join(" ")}\nV/Eh ${y.join(" ")}`, {}],
    ["overruled", `R (bohr),E (eV)\n${x.map((at, i) => `${at},${y[i]}`).join("\n")}`, { units: { energy: "hartree" } }],
  ])("are converted from a file: %s", async (table, text, rest) => {
    writeFileSync(join(folder, table), text);
    expect(solve(await loadTables(molecule({ table, ...rest }), folder)).values[0].value).toBeCloseTo(GROUND, 3);
  });

  test("leave the tail and the domain in the problem's units", () => {
    const potential = {
      x,
      y,
      units: { length: "bohr", energy: "hartree" },
      tail: { limit: DEPTH },
      wall: "exponential",
    };
    const { values, threshold } = solve({ ...molecule(potential), domain: [0.3, "inf"] });
    expect(values[0].value).toBeCloseTo(GROUND, 3);
    expect(threshold).toBeCloseTo(DEPTH, 6);
  });

  test("convert nothing in a problem without units", () => {
    const potential = tableOf(morse, r, { units: { length: "bohr", energy: "eV" } });
    expect(solve({ kind: "bound-states", potential, kinetic: KINETIC }).values[0].value).toBeCloseTo(GROUND, 3);
  });

  test("must be known", () => {
    expect(() => solve(molecule({ x, y, units: { energy: "bohr" } }))).toThrow(/units.energy: unknown energy unit/);
  });
});

test("a wall carries a table that starts too far out", () => {
  const table = tableOf(morse, grid(1.1, 3.5, 121));
  const [cut, walled] = [table, { ...table, wall: "exponential" }].map((potential) => solve(molecule(potential)));
  expect(cut.values[0].value - GROUND).toBeGreaterThan(50);
  expect(abs(walled.values[0].value - GROUND)).toBeLessThan(0.5);
  const concave = tableOf((r) => cos(r), grid(0.5, 6, 30), { wall: "exponential" });
  expect(solve(molecule(concave)).warnings.join()).toMatch(/do not rise ever more steeply/);
});

describe("a periodic scan", () => {
  const torsion = (x) => 500 * (1 - cos(3 * x)) + 100 * (1 - cos(x));
  // By 121 plane waves.
  const LEVELS = [109.35112800269, 256.47203307573, 256.47204341228, 321.40395029182];
  const degrees = (from, to) => grid(from, to, (to - from) / 10 + 1);
  const scan = (from, to) =>
    tableOf(
      torsion,
      degrees(from, to).map((angle) => (angle * PI) / 180),
    );
  const rotor = (potential, domain = undefined) =>
    solve({ kind: "bound-states", potential, domain, kinetic: 5.5, boundary: "periodic", states: { from: 0, to: 3 } });
  const turn = [0, "2*pi"];

  test.each([
    ["with its last point", scan(0, 360), undefined],
    ["without its last point", scan(0, 350), turn],
    ["without its first point", scan(10, 360), turn],
    ["between the ends", scan(5, 355), turn],
    ["over another period", scan(-180, 180), turn],
    ["to a rounded 2π", { ...scan(0, 360), x: scan(0, 360).x.with(-1, Number((2 * PI).toFixed(3))) }, turn],
    ["in degrees", { ...scan(0, 350), x: degrees(0, 350), units: { length: "deg" } }, turn],
  ])("%s gives the rotor's levels", (_, potential, domain) => {
    const { status, values, warnings } = rotor(potential, domain);
    expect([status, warnings]).toEqual(["converged", []]);
    for (const [n, { value, interpolationError }] of values.entries()) {
      expect(abs(value - LEVELS[n])).toBeLessThan(Math.min(0.002, interpolationError));
    }
  });

  test("warns where its range is not the period", () => {
    expect(rotor(scan(0, 350)).warnings).toEqual([expect.stringMatching(/ends .* differ.*\[0, 6.283185307\]/)]);
    expect(rotor(scan(5, 355)).warnings).toEqual([expect.stringMatching(/one step short/)]);
    expect(rotor({ ...scan(0, 360), x: degrees(0, 360), units: { length: "deg" } }).warnings.join()).toMatch(/degrees/);
  });

  test("is not made up from half a period", () => {
    expect(() => rotor(scan(0, 180), turn)).toThrow(/neither covers/);
  });
});

describe("observables from a table", () => {
  // Straight lines through x² on an uneven grid leave far more than the solver's error in what follows from it.
  const coarse = (f) => tableOf(f, grid(-2.5, 2.7, 16).map(Math.sinh), { interpolation: "linear" });
  const oscillator = (potential, more = {}) =>
    observe({ kind: "bound-states", potential, states: { from: 0, to: 1 }, ...more });
  const tabulated = oscillator(coarse((x) => x * x));
  const exact = oscillator("x^2", { domain: [-6, 6] });

  test.each([
    ["⟨x²⟩", () => tabulated.expectation("x^2")[0], 0.5],
    ["⟨x⟩", () => tabulated.expectation("x")[0], 0],
    ["⟨0|x|1⟩", () => tabulated.matrix("x")[0][1], Math.SQRT1_2],
    ["an overlap", () => exact.overlaps(tabulated)[0][0], 1],
    ["a tabulated operator", () => exact.expectation(coarse((x) => x * x))[0], 0.5],
    [
      "a derivative",
      () => oscillator([coarse((x) => x * x), "k*x^2"], { parameters: { k: 0 } }).derivatives().k[0],
      0.5,
    ],
  ])("carry the interpolation's error: %s", (_, compute, expected) => {
    const { value, error } = compute();
    const off = abs(abs(value) - expected);
    expect(off).toBeGreaterThan(1e-7);
    expect(error).toBeGreaterThan(off);
    expect(error).toBeLessThan(0.3);
  });

  test("stay sharp on a dense table", () => {
    const [{ error }] = observe(molecule(tableOf(morse, grid(0.7, 3.5, 100)))).expectation("x");
    expect(error).toBeLessThan(1e-7);
  });
});
