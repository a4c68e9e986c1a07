import { findRoot } from "@eigenwave/math";
import { fixture } from "@eigenwave/test-fixtures";
import { testPlugin } from "@eigenwave/testkit";
import { describe, expect, it } from "vitest";
import scattering from "../src";
import { solveWith } from "./support";

testPlugin(scattering, { solvers: ["scattering/close-coupling"], mustConverge: true });

const { problem: model, expected } = fixture("secrest-johnson-e3");
const solve = (changes) => solveWith("close-coupling", { ...model, ...changes });

describe("close coupling", { timeout: 60_000 }, () => {
  it.each([
    ["mirrored", { interaction: "12*exp(0.3*(x+y))" }],
    ["far from the origin", { interaction: "12*exp(-0.3*(x-y-950))", oscillator: "(y-50)^2/2" }],
    ["in other units", { interaction: "12e6*exp(-300*(x-y))", oscillator: "1e12*y^2/2", energy: 3e6 }],
    ["as plain functions", { interaction: (x, y) => 12 * Math.exp(-0.3 * (x - y)), oscillator: (y) => (y * y) / 2 }],
  ])("solves the same model %s", (_, changes) => {
    const { status, values } = solve({ ...changes, tolerance: 1e-6 });
    expect(status).toBe("converged");
    expect(values).toHaveLength(expected.length);
    for (const [i, { value, error }] of values.entries()) {
      expect(Math.abs(value - expected[i])).toBeLessThanOrEqual(error);
    }
  });

  it("gives the closed-form R of a square well before a hard wall", () => {
    const { rMatrix, channels } = solve({ interaction: "x < 0 ? 1e300 : x < 2 ? -1 : 0", tolerance: 1e-10 });
    for (const n of [0, 1, 2]) {
      const [k, q] = [2.5 - n, 3.5 - n].map((kinetic) => Math.sqrt((4 / 3) * kinetic));
      expect(channels[n].threshold).toBeCloseTo(n + 0.5, 10);
      expect(rMatrix[n][n]).toBeCloseTo(Math.tan(Math.atan((k / q) * Math.tan(2 * q)) - 2 * k), 8);
    }
  });

  it("finds a Feshbach resonance where the closed channel has its bound state", () => {
    // Uncoupled, the well binds a state below level 1 by the root b of q·cot 2q = −κ.
    const mismatch = (b) => Math.sqrt(1.2 - b) / Math.tan(2 * Math.sqrt((4 / 3) * (1.2 - b))) + Math.sqrt(b);
    const bound = 1.5 - findRoot(mismatch, 0, 1.1);
    const interaction = "x < 0 ? 1e300 : x < 2 ? 0.4*y - 1.2 : 0";
    const energies = Array.from({ length: 9 }, (_, i) => bound - 0.16 + 0.025 * i);
    const results = energies.map((energy) => solve({ interaction, energy, tolerance: 1e-6 }));
    expect(results.map(({ status }) => status)).toEqual(energies.map(() => "converged"));
    const s = results.map(({ sMatrix }) => sMatrix[0][0]);
    const turn = s
      .slice(1)
      .reduce((sum, b, i) => sum + Math.atan2(b.im * s[i].re - b.re * s[i].im, b.re * s[i].re + b.im * s[i].im), 0);
    // 2δ rises by 2π, less the wings; without the resonance it would fall.
    expect(turn).toBeGreaterThan(4);
    expect(turn).toBeLessThan(2 * Math.PI);
  });

  it("takes a channel at its threshold as closed", () => {
    const { values, warnings } = solve({ energy: 2.5, tolerance: 1e-6 });
    expect(values.map(({ label }) => label)).toEqual(["P00", "P01", "P11"]);
    expect(values[0].value + values[1].value).toBeCloseTo(1, 10);
    expect(warnings.join()).toMatch(/threshold of channel 2/);
  });

  it("converges just above a threshold, where the new channel opens as its wavenumber", () => {
    const [near, nearer] = [4e-6, 1e-6].map((excess) => solve({ energy: 2.5 + excess, tolerance: 1e-8 }));
    expect([near.status, nearer.status]).toEqual(["converged", "converged"]);
    expect(near.values[4].value / nearer.values[4].value).toBeCloseTo(2, 2);
  });

  it("does not trust itself on a kink that moves with y", () => {
    const { status, warnings } = solve({ interaction: "x < y ? (x-y)^2 : 0", energy: 1.7, tolerance: 1e-2 });
    expect(status).toBe("inaccurate");
    expect(warnings.join()).toMatch(/depends on y/);
  });

  it.each([
    [{ energy: 0.4 }, /energy: no channel is open/],
    [{ energy: -1 }, /energy: no channel is open/],
    [{ oscillator: "12.5*(1-exp(-0.2*y))^2", energy: 13 }, /breaks up/],
    [{ oscillator: "log(y)" }, /oscillator: is NaN at y/],
    [{ oscillator: "x^2" }, /oscillator/],
    [{ interaction: "exp(-x^2)" }, /must rise to a wall/],
    [{ interaction: "exp(-x) + 1/sqrt(1+x^2)" }, /faster than 1\/x/],
    [{ interaction: "x^2" }, /faster than 1\/x/],
  ])("refuses %j", (changes, message) => {
    expect(() => solve(changes)).toThrow(message);
  });
});
