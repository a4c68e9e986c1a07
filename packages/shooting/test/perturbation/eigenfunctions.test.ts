import { gaussLegendre } from "@eigenwave/quadrature";
import { describe, expect, it } from "vitest";
import { first, HALF_LINE, LINE, NEUMANN, schroedinger, solve, sturm } from "./support";

const { PI, sqrt, exp, sin, cos, abs } = Math;
const rule = gaussLegendre(12);

/** A composite Gauss rule whose panels end on every cut. */
function quadrature(cuts, panels) {
  const points = [];
  const weights = [];
  for (let piece = 1; piece < cuts.length; piece++) {
    const half = (cuts[piece] - cuts[piece - 1]) / (2 * panels);
    for (let panel = 0; panel < panels; panel++) {
      for (const [j, node] of rule.nodes.entries()) {
        points.push(cuts[piece - 1] + half * (2 * panel + 1 + node));
        weights.push(half * rule.weights[j]);
      }
    }
  }
  return { points, weights };
}

function signChanges(values) {
  const largest = Math.max(...values.map(abs));
  const signs = [...values].filter((value) => abs(value) > 1e-8 * largest).map(Math.sign);
  return { count: signs.filter((sign, j) => j > 0 && sign !== signs[j - 1]).length, first: signs[0] };
}

describe("against closed forms", () => {
  const gauss = (x) => exp((-x * x) / 2) / PI ** 0.25;
  it.each([
    [
      "the oscillator",
      schroedinger({ potential: "x^2", domain: LINE }),
      1,
      [-9, -3, -0.4, 0, 2, 30],
      (x) => -sqrt(2) * x * gauss(x),
      (x) => sqrt(2) * (x * x - 1) * gauss(x),
    ],
    [
      "hydrogen",
      schroedinger({ potential: "-2/x", domain: HALF_LINE }),
      0,
      [0, 1e-9, 1e-3, 0.3, 4, 25, 1e4],
      (x) => 2 * x * exp(-x),
      (x) => 2 * (1 - x) * exp(-x),
    ],
    [
      "a box with a mass",
      schroedinger({ potential: 0, kinetic: 7, domain: [0, "pi"] }),
      2,
      [0, 0.3, 2, PI],
      (x) => sqrt(2 / PI) * sin(3 * x),
      (x) => 3 * sqrt(2 / PI) * cos(3 * x),
    ],
    [
      "a long tail",
      schroedinger({ potential: 0, domain: HALF_LINE, boundary: { left: [0.01, 1] } }),
      0,
      [0, 5, 700, 2000],
      (x) => sqrt(0.02) * exp(-x / 100),
      (x) => -0.01 * sqrt(0.02) * exp(-x / 100),
    ],
    [
      "Legendre's P₂",
      sturm({ p: "1-x^2", domain: [-1, 1] }),
      2,
      [-1, -0.999, -0.2, 0.7, 1],
      (x) => sqrt(2.5) * (1.5 * x * x - 0.5),
      (x) => sqrt(2.5) * 3 * x,
    ],
    [
      "a spherical wave",
      sturm({ p: "x^2", w: "x^2", domain: [0, "pi"] }),
      0,
      [0.01, 1, 3],
      (x) => (sqrt(2 / PI) * sin(x)) / x,
      (x) => (sqrt(2 / PI) * (x * cos(x) - sin(x))) / (x * x),
    ],
    [
      "constant p and w",
      sturm({ p: 4, w: 9, domain: [0, "pi"], boundary: NEUMANN }),
      1,
      [0, 1, PI],
      (x) => (sqrt(2 / PI) * cos(x)) / 3,
      (x) => (-sqrt(2 / PI) * sin(x)) / 3,
    ],
  ])("%s", (_, problem, index, points, value, derivative) => {
    const wave = solve(problem).eigenfunctions[index];
    const sampled = wave.sample(points.toReversed());
    for (const [j, x] of points.entries()) {
      expect(abs(wave.value(x) - value(x)), `value at ${x}`).toBeLessThan(1e-10);
      expect(abs(wave.derivative(x) - derivative(x)), `derivative at ${x}`).toBeLessThan(1e-9);
      expect(sampled.values.at(-1 - j)).toBe(wave.value(x));
      expect(sampled.derivatives.at(-1 - j)).toBe(wave.derivative(x));
    }
  });
});

const CASES = [
  [
    "an unresolved double well",
    schroedinger({ potential: "x^4 - 25*x^2", domain: LINE, states: { from: 0, to: 29 } }),
    [-7.5, 7.5],
  ],
  [
    "Coffey-Evans triplets",
    schroedinger({
      potential: "-60*cos(2*x) + 900*sin(2*x)^2",
      domain: ["-pi/2", "pi/2"],
      states: { from: 0, to: 15 },
    }),
    [-PI / 2, PI / 2],
  ],
  [
    "tighter triplets",
    schroedinger({
      potential: "-200*cos(2*x) + 10000*sin(2*x)^2",
      domain: ["-pi/2", "pi/2"],
      states: { from: 0, to: 9 },
    }),
    [-PI / 2, PI / 2],
  ],
  ["a divided box", schroedinger({ potential: "abs(x) < 1 ? 4000 : 0", domain: [-2, 2] }), [-2, -1, 1, 2]],
  ["five equal wells", schroedinger({ potential: "3000*cos(x)^2", domain: [0, "5*pi"] }), [0, 5 * PI]],
  [
    "a square well in a wide box",
    schroedinger({ potential: "abs(x) < 1 ? -50 : 0", domain: [-29, 31.7], states: { from: 0, to: 6 } }),
    [-29, -1, 1, 31.7],
  ],
  ["hard walls", schroedinger({ potential: "abs(x) < 1 ? 0 : inf", domain: LINE }), [-2, -1, 1, 2]],
  [
    "a Lennard-Jones well",
    schroedinger({ potential: "3761*(1/r^12 - 2/r^6)", domain: HALF_LINE, states: "all" }),
    [0.3, 3, 30, 300, 5000],
  ],
  ["l = 3", schroedinger({ potential: "-2/x", l: 3, domain: HALF_LINE }), [0, 30, 900]],
  [
    "a layered string",
    sturm({ w: "x < 0.3 ? 1 : (x < 0.7 ? 9 : 2)", domain: [0, 1] }),
    [0, 0.3, 0.7, 1],
    (x) => (x < 0.3 ? 1 : x < 0.7 ? 9 : 2),
  ],
  ["Hermite's weight", sturm({ p: "exp(-x^2)", w: "exp(-x^2)", domain: LINE }), [-9, 9], (x) => exp(-x * x)],
  ["a free ring", schroedinger({ potential: 0, domain: [0, 3], boundary: "periodic" }), [0, 3]],
  [
    "Mathieu's ring",
    schroedinger({ potential: "10*cos(2*x)", domain: [0, "pi"], boundary: "periodic", states: { from: 0, to: 24 } }),
    [0, PI],
  ],
  [
    "a ring of deep wells",
    schroedinger({ potential: "2000*cos(3*x)", domain: [0, "2*pi"], boundary: "periodic", states: { from: 0, to: 8 } }),
    [0, 2 * PI],
  ],
];

describe.each(CASES)("%s", (name, problem, cuts, weight = () => 1) => {
  const { points, weights } = quadrature(cuts, 60);
  const waves = () => solve(problem).eigenfunctions.map((wave) => wave.sample(points).values);

  it("is orthonormal", () => {
    const all = waves();
    for (const [i, a] of all.entries()) {
      for (const [j, b] of all.slice(0, i + 1).entries()) {
        const overlap = points.reduce((sum, x, k) => sum + weights[k] * weight(x) * a[k] * b[k], 0);
        expect(abs(overlap - (i === j ? 1 : 0)), `⟨${i}|${j}⟩`).toBeLessThan(2e-9);
      }
    }
  });

  // Hermite's polynomials grow without bound, and in the tight triplets some lobes are below rounding.
  it.runIf(!problem.boundary && !/Hermite|tighter|five/.test(name))("has n nodes and starts upwards", () => {
    const all = waves();
    expect(all.map(signChanges)).toEqual(first(all.length, (count) => ({ count, first: 1 })));
  });
});

it("is even and odd in a double well whose splitting is below rounding, however the levels are asked for", () => {
  for (const index of [0, 1, 2, 3]) {
    const problem = { potential: "x^4 - 25*x^2", domain: LINE, states: { from: index, to: index } };
    const [wave] = solve(schroedinger(problem)).eigenfunctions;
    expect(wave.value(3.3) / wave.value(-3.3)).toBeCloseTo((-1) ** index, 6);
  }
});

it("holds the whole norm within its support", () => {
  const [wave] = solve(schroedinger({ potential: "-0.0101*sech(x-7)^2", domain: LINE })).eigenfunctions;
  const [from, to] = wave.support;
  const { points, weights } = quadrature([from, 0, 14, to], 80);
  expect(points.reduce((sum, x, k) => sum + weights[k] * wave.value(x) ** 2, 0)).toBeCloseTo(1, 9);
  expect(to - from).toBeLessThan(1e4);
});

it("repeats on a ring, and is 0 outside any other domain", () => {
  const ring = solve(schroedinger({ potential: "cos(x)", domain: [0, "2*pi"], boundary: "periodic" }))
    .eigenfunctions[3];
  expect(ring.value(1 - 4 * PI)).toBeCloseTo(ring.value(1), 12);
  expect(solve(schroedinger({ potential: 0, domain: [0, 1], boundary: NEUMANN })).eigenfunctions[0].value(1.1)).toBe(0);
});
