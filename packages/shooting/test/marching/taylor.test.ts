// Diaz, Fernández and Castro (1991).
import { describe, expect, test } from "vitest";
import { expectValues, first } from "../perturbation/support";
import { by, largestDistance, lowest, only, valuesOf } from "./support";

const solve = by("taylor");
const critical = (potential, fields) => ({
  kind: "critical-parameter",
  potential,
  kinetic: 0.5,
  parameter: "d",
  ...fields,
});
const COSINE = "-exp(-d*r)*cos(d*r)/r";
const YUKAWA = "-exp(-d*r)/r";

describe("Table 1", () => {
  const problem = critical(COSINE, { between: [0.7, 0.75], tolerance: 1e-4 });
  const fixed = (order, steps) => solve(problem, { order, steps, scale: "1/parameter" }).values[0].value;

  // From N = 6 on, the printed rows belong to half the step that they are labelled with.
  test.each([
    [2, 10, 0.744702036214895],
    [2, 160, 0.720596524725727],
    [4, 10, 0.720368879064621],
    [4, 80, 0.720524027777208],
    [6, 20, 0.720550260489451],
    [6, 80, 0.720524088600926],
    [8, 80, 0.720524085325165],
    [10, 80, 0.720524085813419],
    [16, 80, 0.72052408586542],
  ])("N = %i with %i steps", (order, steps, value) => {
    expect(Math.abs(fixed(order, steps) - value)).toBeLessThan(5e-15);
  });

  test.each([2, 4])("the error falls as h^%i", (order) => {
    const [coarse, fine] = [160, 320].map((steps) => fixed(order, steps) - 0.720524085881953);
    expect(Math.log2(coarse / fine)).toBeCloseTo(order, 1);
  });
});

// By l, then by nodes, as printed. The last digits of 4s to 6s in Table 2, and 5s in Table 3, are corrected.
const TABLES = {
  [COSINE]: [
    "0.720524085881953 0.166617599995557 0.072436991196400 0.040427221157775 0.025787301102821 0.017878285415403",
    "0.148205032643 0.068712143689 0.0392634011792 0.02531562531770 0.01765207020741",
    "0.0635815461508 0.03740504831345 0.02450001416225 0.01724290368898",
    "0.035241242180742 0.023482156409613 0.01670815008785",
    "0.022371423947612 0.016099483083173",
    "0.015455476970671",
  ],
  [YUKAWA]: [
    "1.190612421060618 0.310209282713937 0.13945029406418 0.078828110273172 0.050583170374559",
    "0.22021680661 0.11271049836 0.06788537610 0.0452",
    "0.091345120771732 0.058105052754469 0.040024353938325",
    "0.049831132318646 0.035389389799949",
  ],
};

test.each(Object.entries(TABLES))("Tables 2 and 3: every entry for %s", (potential, rows) => {
  for (const [l, row] of rows.entries()) {
    for (const [state, printed] of row.split(" ").entries()) {
      const between = [0.99 * printed, 1.02 * printed];
      const { status, values } = solve(critical(potential, { l, state, between, tolerance: 1e-13 }));
      expect(status).toBe("converged");
      expect(Math.abs(values[0].value - printed), printed).toBeLessThan(
        1.5 * 10 ** (2 - printed.length) + values[0].error,
      );
    }
  }
});

describe("critical parameters in closed form", () => {
  test.each([
    ["a square well", { potential: "r < 1 ? -d : 0", state: 2, between: [0, 100] }, (2.5 * Math.PI) ** 2 / 2],
    ["a raised threshold", { potential: "7 - d*sech(r)^2", between: [0.1, 5] }, 1],
    ["a Coulomb tail at one end", { potential: YUKAWA, between: [0, 2] }, 1.190612421060618],
    ["a power tail", { potential: "-d/(1 + r^2)^2", between: [1, 4] }, 1.5],
    ["the mass", { potential: "-sech(r)^2", kinetic: "1/d", state: 1, between: [5, 20] }, 12],
    ["SI units", { potential: "-d*sech(r/1e-10)^2", kinetic: 6e-39, between: [1e-19, 1e-17] }, 1.2e-18],
    ["a root on an end", { potential: "-d*sech(r)^2", between: [1, 2] }, 1],
  ])("%s", (_, fields, exact) => expectValues(solve(critical("", fields)), [exact]));

  test("a between without a root, or a potential without a threshold, is refused", () => {
    expect(() => solve(critical(YUKAWA, { between: [2, 3] }))).toThrow(/between: .*bound at neither/);
    expect(() => solve(critical(YUKAWA, { between: [0.5, 1] }))).toThrow(/between: .*bound at both/);
    expect(() => solve(critical("d*r", { between: [1, 2] }))).toThrow(/potential: has no threshold/);
  });
});

describe("levels", () => {
  test("equal steps on the mapped half line give hydrogen's levels and waves", () => {
    const problem = { kind: "bound-states", potential: "-2/r", domain: [0, "inf"], states: lowest(3) };
    const result = solve(problem, { steps: 400, order: 8, scale: 8 });
    expect(largestDistance(valuesOf(result), [-1, -1 / 4, -1 / 9])).toBeLessThan(1e-11);
    for (const r of [0.5, 3, 9]) expect(result.eigenfunctions[0].value(r)).toBeCloseTo(2 * r * Math.exp(-r), 9);
  });

  test("the steps next to infinity do not spoil the wave of a confining potential", () => {
    const problem = { kind: "bound-states", potential: "r^2", domain: [0, "inf"], states: only(0) };
    const [wave] = solve(problem, { steps: 1500 }).eigenfunctions;
    expect(wave.value(1)).toBeCloseTo((2 * Math.exp(-0.5)) / Math.PI ** 0.25, 9);
  });

  test("equal steps reach the singular ends of Legendre's equation", () => {
    const problem = { kind: "sturm-liouville", p: "1 - x^2", domain: [-1, 1], states: lowest(5), tolerance: 1e-6 };
    expectValues(
      solve(problem, { steps: 20 }),
      first(5, (n) => n * (n + 1)),
    );
  });

  test.each([2, 3, 6])("order %i alone meets the tolerance by halving", (order) => {
    const problem = {
      kind: "bound-states",
      potential: "x^2",
      domain: ["-inf", "inf"],
      states: only(1),
      tolerance: 1e-5,
    };
    expectValues(solve(problem, { order }), [3]);
  });

  test("a JavaScript function is declined", () => {
    expect(() => solve({ kind: "bound-states", potential: (x) => x, domain: [0, 1] })).toThrow(/needs Taylor/);
  });
});
