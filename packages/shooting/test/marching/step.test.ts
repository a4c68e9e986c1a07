// Canosa and Gomes de Oliveira (1970).
import { fixture } from "@eigenwave/test-fixtures";
import { describe, expect, test } from "vitest";
import { expectValues, first } from "../perturbation/support";
import { by, largestDistance, lowest, only, valuesOf } from "./support";

const solve = by("step");
const exactAt = [0, "pi/2", "pi"];
const mathieu = (q, boundary, count) => ({
  kind: "bound-states",
  potential: `${2 * q}*cos(2*x)`,
  domain: [0, "pi"],
  boundary,
  states: lowest(count),
  tolerance: 1e-8,
});

describe("the paper's layers", () => {
  test.each([
    [100, [178.795, 160.265, 142.769, 126.281, 110.797]],
    [200, [178.795, 160.279, 142.776, 126.286, 110.805]],
  ])("Table II: Morse's potential in %i", (n, depths) => {
    const { problem } = fixture("morse-15");
    const options = { layers: [n / 2, n / 4, n / 4], interfaces: [1.9975, 4], exactAt: [1.9975] };
    const result = solve({ ...problem, domain: [0, 10], states: lowest(5) }, options);
    expect(
      largestDistance(
        valuesOf(result),
        depths.map((depth) => -depth),
      ),
    ).toBeLessThan(1e-3);
    expect(result.status).toBe("inaccurate");
    const exact = -((Math.sqrt(188.4355) - 0.711248 / 2) ** 2);
    expect(result.values[0].error / Math.abs(result.values[0].value - exact)).toBeCloseTo(1, 3);
  });

  test.each([
    [52, [-67.596, -43.316, -20.194, 1.75, 22.335], [1.5708, 1.36624, 1.21042, 1.5708, 1.07562, 1.41518]],
    [104, [-67.599, -43.343, -20.203, 1.7354, 22.334], [1.5708, 1.36617, 1.21046, 1.5708, 1.07563, 1.41513]],
  ])("Tables III and IV: Mathieu's levels and nodes in %i", (layers, levels, nodes) => {
    const result = solve(mathieu(40, "dirichlet", 5), { layers, exactAt });
    expect(largestDistance(valuesOf(result), levels)).toBeLessThan(1e-3);
    const leftNodes = result.eigenfunctions.flatMap((wave) => wave.nodes().filter((x) => x < 1.571));
    expect(largestDistance(leftNodes, nodes)).toBeLessThan(2e-5);
  });

  test.each([
    [160, 52, [-294.96, -245.22, -196.78], 0.005],
    [160, 104, [-294.93, -245.34, -196.82], 0.005],
    [1600, 52, [-3121.6, -2960.0, -2802.7], 0.05],
    [1600, 104, [-3120.2, -2960.8, -2803.0], 0.05],
  ])("Table V: q = %i in %i", (q, layers, levels, rounding) => {
    expect(largestDistance(valuesOf(solve(mathieu(q, "neumann", 3), { layers, exactAt })), levels)).toBeLessThan(
      rounding,
    );
  });

  test("Table VI: high levels are as good as low ones", () => {
    const table = [
      -180.24, -141.25, -103.35, -66.55, -30.94, 3.45, 36.49, 68.12, 98.15, 126.4, 152.41, 175.06, 192.72, 207.63,
      225.76, 249.32,
    ];
    const result = solve(mathieu(100, "neumann", 16), { layers: 104, exactAt });
    expect(largestDistance(valuesOf(result), table)).toBeLessThan(0.006);
    const high = solve({ ...mathieu(100, "neumann", 1), states: only(1000) }, { layers: 104, exactAt });
    // For large n, E = n² + q²/(2n²).
    expect(Math.abs(high.values[0].value - 1000000.005)).toBeLessThan(result.values[0].error);
  });

  test.each(["middle", "edges"])("the error is of second order with heights from the %s", (heights) => {
    const problem = { kind: "bound-states", potential: "x^2", domain: [-8, 8], states: only(2) };
    const [coarse, fine] = [100, 200].map((layers) => solve(problem, { layers, heights }).values[0].value - 5);
    expect(coarse / fine).toBeCloseTo(4, 1);
  });
});

test("a layered potential is exact at once, at any index", () => {
  const problem = { kind: "bound-states", potential: 0, domain: [0, "pi"], states: only(1e9), tolerance: 1e-14 };
  const result = solve(problem);
  expectValues(result, [(1e9 + 1) ** 2]);
  expect(solve({ ...problem, states: only(6) }).eigenfunctions[0].nodes()).toEqual(
    first(6, (n) => expect.closeTo(((n + 1) * Math.PI) / 7, 12)),
  );
});

test("layers that hold many waves leave an error that holds", () => {
  // For large n, E = n² + q²/(2n²), with q = 1.
  for (const n of [157, 1001, 100_000]) {
    const problem = { ...mathieu(1, "dirichlet", 1), states: only(n - 1), tolerance: 1e-4 };
    expectValues(solve(problem), [n * n + 1 / (2 * n * n)], 1e-13);
  }
});

test("wells that a wall divides keep their levels", () => {
  const problem = {
    kind: "bound-states",
    potential: "x > 1 ? (x < 2 ? inf : 0) : 0",
    domain: [0, 4],
    states: lowest(4),
  };
  expectValues(
    solve(problem),
    [1 / 4, 1, 1, 9 / 4].map((square) => square * Math.PI ** 2),
  );
});

test.each([
  [{ interfaces: [1] }, /options.interfaces: needs the option "layers"/],
  [{ layers: [4, 4] }, /options.layers: needs 1 number/],
  [{ layers: [4, 4], interfaces: [9] }, /options.interfaces: must rise, and lie between/],
])("the options %j are refused", (options, message) => {
  expect(() => solve(mathieu(1, "dirichlet", 1), options)).toThrow(message);
});
