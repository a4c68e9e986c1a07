import { describe, expect, it } from "vitest";
import { momentumStates } from "../src";
import { expectLevels, fixture, solveWith } from "./support";

const linear = [{ type: "linear", strength: 1 }];
const ground = { from: 0, to: 0 };
const momentum = (problem) => solveWith("momentum", problem);

describe("Stadler, Biernat and Valverde (2025)", () => {
  it.each([
    ["I", 100, 5, 2.3381083587, 12.8112165757],
    ["II", 1000, 4, 2.3381074265, 12.8287082138],
  ])("reproduces Table %s, and reports its error", (_, points, lagrangePoints, first, last) => {
    const { values, status } = momentum({ potential: linear, options: { points, lagrangePoints } });
    expect(values[0].value).toBeCloseTo(first, 9);
    expect(values[9].value).toBeCloseTo(last, 9);
    expect(values[9].error).toBeCloseTo(12.8287767529 - last, 8);
    expect(status).toBe("inaccurate");
  });

  it("leaves out the false level of a high l", () => {
    const { problem, expected } = fixture("linear-l5");
    const { values } = momentum({ ...problem, states: ground, options: { points: 100 } });
    expect(values[0].value).toBeCloseTo(expected[0], 3);
  });

  it("subtracts the Coulomb logarithm with an error of third order", () => {
    const error = (points) =>
      momentum({ potential: [{ type: "coulomb", strength: -2 }], l: 1, states: ground, options: { points } }).values[0]
        .value + 0.25;
    expect(Math.log2(error(40) / error(80))).toBeCloseTo(3, 0);
  });
});

describe("Schadow (2026)", () => {
  const { problem } = fixture("yamaguchi-23");
  const [kinetic, beta] = [41.47103997, 1.3905818];
  const alpha = Math.sqrt((Math.PI ** 2 * 0.3707654) / beta) - beta;

  it("has Yamaguchi's wavefunctions, eqs. (35) and (43)", () => {
    const [state] = momentumStates(momentum(problem));
    const norm = 2 * Math.sqrt((alpha * beta * (alpha + beta) ** 3) / Math.PI);
    for (const x of [0.05, 1, 9]) {
      expect(state.momentum(x)).toBeCloseTo(norm / (alpha ** 2 + x * x) / (beta ** 2 + x * x), 7);
      const decay = Math.exp(-alpha * x) - Math.exp(-beta * x);
      expect(state.value(x)).toBeCloseTo((Math.sqrt(2 * alpha * beta * (alpha + beta)) * decay) / (beta - alpha), 7);
    }
    expect(state.kineticEnergy).toBeCloseTo(kinetic * alpha * beta, 8);
  });

  it("loses to a cut-off what eqs. (A3) and (A6) say, and Table V", () => {
    const cutoff = 50;
    const [a2, b2, c2] = [alpha ** 2, beta ** 2, cutoff ** 2];
    const [atanA, atanB] = [Math.atan(cutoff / alpha), Math.atan(cutoff / beta)];
    const rational = ((a2 - b2) * (2 * a2 * b2 + (a2 + b2) * c2) * cutoff) / ((c2 + a2) * (c2 + b2));
    const free =
      ((2 * alpha * beta) / (Math.PI * (alpha - beta) ** 3)) *
      (rational + alpha * (a2 + 3 * b2) * atanA - beta * (3 * a2 + b2) * atanB);
    const overlap = (beta * (b2 - a2) * cutoff) / (c2 + b2) + (a2 + b2) * atanB - 2 * alpha * beta * atanA;
    const binding = (-4 * alpha * 0.3707654 * overlap ** 2) / ((alpha - beta) ** 4 * beta * (alpha + beta));
    const result = momentum({ ...problem, options: { points: 48, cutoff } });
    expect(result.values[0].value).toBeCloseTo(kinetic * (free + binding), 7);
    expect(momentumStates(result)[0].kineticEnergy).toBeCloseTo(13.35569835, 7);
  });

  it.each([
    ["mt-iii", 11.22966468, -13.63830011, 1.60756096, 1.93275341],
    ["mt-iv", 11.79717611, -14.00580529, 1.64187528, 2.01255091],
  ])("has the energies and radii of Tables XI to XV for %s", (id, kineticEnergy, potentialEnergy, mean, rms) => {
    const [state] = momentumStates(momentum(fixture(id).problem));
    expect(state.kineticEnergy).toBeCloseTo(kineticEnergy, 7);
    expect(state.potentialEnergy).toBeCloseTo(potentialEnergy, 7);
    expect(state.radii().mean / 2).toBeCloseTo(mean, 7);
    expect(state.radii().rms / 2).toBeCloseTo(rms, 7);
  });
});

describe("the automatic mesh", () => {
  it("finds a level bound by 1e-8 of the potential's scale, and none just short of that", () => {
    const yamaguchi = (alpha) => [{ type: "yamaguchi", strength: (-4 / Math.PI) * (1 + alpha) ** 2, beta: 1 }];
    expectLevels(momentum({ potential: yamaguchi(1e-4), tolerance: 1e-8 }), [-1e-8], 1e-11);
    expectLevels(momentum({ potential: yamaguchi(-1e-4) }), []);
  });

  it("declines a kernel of infinite range", () => {
    const kernel = "-1/(pi*p*q)*log(((p+q)/(p-q))^2)/(1+(p*q/1e12)^2)";
    expect(() => momentum({ potential: [{ type: "kernel", kernel }] })).toThrow(/no scale/);
  });

  it("takes a Yukawa potential written as a kernel", () => {
    const { problem, expected } = fixture("mt-iv");
    const kernel = "-65.109/(2*pi*p*q)*log(((p+q)^2+0.633^2)/((p-q)^2+0.633^2))";
    expectLevels(momentum({ ...problem, tolerance: 1e-8, potential: [{ type: "kernel", kernel }] }), expected);
  });

  it("takes a formula: the odd levels of sech²", () => {
    expectLevels(
      momentum({ potential: "-20*sech(r)^2", domain: [0, "inf"], tolerance: 1e-7, states: "all" }),
      [-9, -1],
    );
  });

  it("indexes a window, in SI units", () => {
    const [rydberg, bohr] = [2.18e-18, 5.29e-11];
    const potential = [{ type: "coulomb", strength: -2 * rydberg * bohr }];
    const result = momentum({
      potential,
      kinetic: rydberg * bohr ** 2,
      states: { between: [-rydberg / 5, -rydberg / 30] },
    });
    expectLevels(
      result,
      [3, 4, 5].map((n) => -rydberg / n ** 2),
    );
    expect(result.values[0].index).toBe(2);
  });

  it("takes a formula a/r + c + b·r as its terms", () => {
    const levels = (potential) => momentum({ potential, domain: [0, "inf"], states: { from: 0, to: 1 } });
    // Airy's zeros.
    expectLevels(levels("r - 0.3"), [2.338107410459767 - 0.3, 4.08794944413097 - 0.3]);
    expectLevels(levels("(5*r - 2)/r"), [4, 4.75]);
    expect(() => levels("r + 1e-3*exp(-((r - 1.37)/1e-3)^2)")).toThrow(/fall faster/);
  });

  it("names bad input", () => {
    expect(() => momentum({ potential: [{ type: "kernel", kernel: "-exp(-p^2-2*q^2)" }] })).toThrow(/symmetric/);
    expect(() => momentum({ potential: [{ type: "linear", strength: -1 }] })).toThrow(/unbounded/);
    expect(() => momentum({ potential: linear, states: "all" })).toThrow(/infinitely many/);
    expect(() => momentum({ potential: linear, options: { cutoff: 3 } })).toThrow(/needs options.points/);
  });
});

describe("a relativistic kinetic energy", () => {
  it("shifts hydrogen's 2p level by the p⁴ term", () => {
    const alpha = 0.01;
    const potential = [{ type: "coulomb", strength: -alpha }];
    const { values, status } = momentum({ potential, l: 1, states: ground, relativistic: { masses: 1 } });
    expect(status).toBe("converged");
    expect((values[0].value + alpha ** 2 / 8) / (-(alpha ** 4 / 32) * (2 / 1.5 - 0.75))).toBeCloseTo(1, 3);
  });

  it("obeys the virial theorem ⟨T⟩ = ⟨V⟩ of massless particles on a string", () => {
    const result = momentum({
      potential: linear,
      states: { from: 0, to: 2 },
      relativistic: { masses: [0, 0], hbarC: 0.2 },
    });
    expect(result.status).toBe("converged");
    for (const state of momentumStates(result)) expect(state.kineticEnergy / state.potentialEnergy).toBeCloseTo(1, 8);
  });

  it("is refused where it makes no sense, and by other solvers", () => {
    const relativistic = { masses: 1 };
    expect(() => momentum({ potential: [{ type: "coulomb", strength: -0.7 }], relativistic })).toThrow(/centre/);
    expect(() => momentum({ potential: linear, relativistic, kinetic: 1 })).toThrow(/kinetic/);
    expect(() => solveWith("propagator", { potential: linear, relativistic })).toThrow(/relativistic/);
  });
});
