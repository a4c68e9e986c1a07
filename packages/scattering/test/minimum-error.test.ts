import { fixture } from "@eigenwave/test-fixtures";
import { describe, expect, it } from "vitest";
import { solveWith } from "./support";

const { problem, expected } = fixture("secrest-johnson-e3");
const model = { ...problem, tolerance: 1e-5 };
const paperBox = { xRange: [0, 20], yRange: [-8, 8], measure: false };

describe("minimum error", { timeout: 60_000 }, () => {
  it("chooses a box in which the interaction has died out", () => {
    const { status, values, minimization, wavefunctions, rMatrix, channels } = solveWith("minimum-error", model);
    expect(status).toBe("converged");
    for (const [i, { value, error }] of values.entries()) {
      expect(Math.abs(value - expected[i])).toBeLessThanOrEqual(error);
    }
    expect(minimization.asymmetry).toBeLessThan(1e-5);

    // Eq. (8), with the Hermite functions.
    const [x, y] = [minimization.box.x[1] - 1, 0.7];
    const states = [1, Math.SQRT2 * y, (2 * y * y - 1) / Math.SQRT2].map(
      (h) => (h * Math.exp((-y * y) / 2)) / Math.PI ** 0.25,
    );
    const asymptotic = channels.reduce(
      (sum, { wavenumber: k }, n) =>
        sum + (((n === 0 ? Math.sin(k * x) : 0) + rMatrix[0][n] * Math.cos(k * x)) * states[n]) / Math.sqrt(k),
      0,
    );
    expect(wavefunctions[0].value(x, y)).toBeCloseTo(asymptotic, 4);
    expect(Math.abs(wavefunctions[0].residual(10, y))).toBeLessThan(1e-4);
  });

  it("gives the probabilities of the paper's short box, and measures how wrong they are", () => {
    const options = { ...paperBox, xDegree: 48, yDegree: 48, measure: true };
    const { status, values, rMatrix } = solveWith("minimum-error", { ...model, tolerance: 1e-3 }, options);
    expect(values[1].value).toBeCloseTo(0.02508, 5);
    expect(values[2].value / 9.06e-6).toBeCloseTo(1, 1);
    expect(values[4].value).toBeCloseTo(0.00142, 4);
    expect([rMatrix[0][0], rMatrix[0][1], rMatrix[1][1]].map((r) => r.toFixed(3))).toEqual([
      "0.478",
      "-0.105",
      "0.651",
    ]);
    expect(status).toBe("inaccurate");
    expect(values[1].error).toBeGreaterThan(Math.abs(values[1].value - expected[1]));
  });

  it("reproduces Table 3 on the paper's grid, in a fifth of the steps of plain conjugate gradients", () => {
    const options = { ...paperBox, xDegree: 32, yDegree: 32, cutoff: { steepness: 0.5, centre: 15 } };
    const { values, rMatrix, minimization } = solveWith("minimum-error", model, options);
    expect(values[1].value).toBeCloseTo(0.025, 3);
    expect([rMatrix[0][0], rMatrix[0][1], rMatrix[1][0], rMatrix[1][1]].map((r) => r.toFixed(2))).toEqual([
      "0.48",
      "-0.10",
      "-0.11",
      "0.65",
    ]);
    for (const [row, printed] of [3.54e-5, 4.61e-4, 7.34e-3].entries()) {
      expect(Math.abs(Math.log(minimization.rows[row].squaredResidual / printed))).toBeLessThan(Math.log(1.6));
    }
    const maxIterations = 5 * minimization.rows[0].iterations;
    const plain = solveWith("minimum-error", model, { ...options, precondition: false, maxIterations });
    expect(plain.minimization.rows[0].squaredResidual).toBeGreaterThan(2 * minimization.rows[0].squaredResidual);
  });

  it("agrees with close coupling on an attractive interaction", () => {
    const attractive = {
      ...model,
      interaction: "exp(-x+0.2*y) - 3*exp(-(x-2)^2/2)*(1+0.1*y)",
      energy: 1.8,
      tolerance: 1e-3,
    };
    const [grid, channels] = ["minimum-error", "close-coupling"].map((method) => solveWith(method, attractive));
    expect([grid.status, channels.status]).toEqual(["converged", "converged"]);
    expect(Math.abs(grid.rMatrix[0][1] - channels.rMatrix[0][1])).toBeLessThan(1e-3);
    const [a, b] = [grid.values[1], channels.values[1]];
    expect(Math.abs(a.value - b.value)).toBeLessThanOrEqual(a.error + b.error);
  });

  it("declines what one grid cannot resolve", () => {
    const square = { ...model, interaction: "exp(-x) + (x < 2 ? 0.3*y : 0)" };
    expect(() => solveWith("minimum-error", square)).toThrow(/cannot resolve a jump/);
  });
});
