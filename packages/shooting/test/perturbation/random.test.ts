// Random members of solvable families, over many decades of scale. EIGENWAVE_RUNS sets how many of each.
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import { between, decades, forMembers } from "../families";
import { expectValues, first, HALF_LINE, LINE, schroedinger, solve, sturm } from "./support";

const { sqrt, floor, abs } = Math;
const tolerance = decades(-11, -3);
/** Never within 0.05 of a whole number, where the last level would need more digits than its parameters have. */
const depth = fc.tuple(fc.integer({ min: 0, max: 40 }), between(0.05, 0.95)).map(([whole, part]) => whole + part);
const check = (parameters, test) => forMembers(40, parameters, test);

/** Claimed over true errors, where the true one stands clear of the rounding in the closed form. */
const overestimates = [];
function expectExact(result, exact, slack) {
  expectValues(result, exact, slack);
  for (const [n, { value, error }] of result.values.entries()) {
    if (abs(value - exact[n]) > slack * abs(exact[n])) overestimates.push(error / abs(value - exact[n]));
  }
}
afterAll(() => {
  if (process.env.EIGENWAVE_RUNS === undefined) return;
  overestimates.sort((a, b) => a - b);
  console.log(`claimed over true error: least ${overestimates[0]}, median ${overestimates[overestimates.length >> 1]}`);
});

it("Morse", () => {
  check({ s: depth, a: decades(-12, 12), kinetic: decades(-30, 10), centre: between(-50, 50), tolerance }, (given) => {
    const { s, a, kinetic, centre } = given;
    const unit = kinetic * a * a;
    const parameters = { D: unit * (s + 0.5) ** 2, a, c: centre / a };
    const potential = "D*(exp(-2*a*(x-c)) - 2*exp(-a*(x-c)))";
    const result = solve(
      schroedinger({ potential, parameters, kinetic, domain: LINE, states: "all", tolerance: given.tolerance }),
    );
    expectExact(
      result,
      first(floor(s) + 1, (n) => -unit * (s - n) ** 2),
      5e-13,
    );
  });
});

it("Pöschl-Teller, as a formula and as a function", () => {
  check({ s: depth, a: decades(-2, 1), centre: between(-20, 20), isOpaque: fc.boolean(), tolerance }, (given) => {
    const { s, a, centre } = given;
    const D = a * a * s * (s + 1);
    const potential = given.isOpaque
      ? (x) => -D / Math.cosh(a * (x - centre)) ** 2
      : `-${D}*sech(${a}*(x - ${centre}))^2`;
    const result = solve(schroedinger({ potential, domain: LINE, states: "all", tolerance: given.tolerance }));
    expectExact(
      result,
      first(floor(s) + 1, (n) => -((a * (s - n)) ** 2)),
      5e-13,
    );
  });
});

it("two Pöschl-Teller wells far apart", () => {
  check({ s: depth, t: depth, a: decades(0, 3), distance: decades(3.5, 6), tolerance: decades(-9, -3) }, (given) => {
    const { s, t, a } = given;
    const parameters = { A: s * (s + 1), B: a * a * t * (t + 1), a, d: given.distance };
    const potential = "-A*sech(x)^2 - B*sech(a*(x-d))^2";
    const result = solve(
      schroedinger({ potential, parameters, domain: LINE, states: "all", tolerance: given.tolerance }),
    );
    const levels = [
      ...first(floor(s) + 1, (n) => -((s - n) ** 2)),
      ...first(floor(t) + 1, (n) => -((a * (t - n)) ** 2)),
    ];
    expectExact(
      result,
      levels.sort((x, y) => x - y),
      5e-13,
    );
  });
});

it("Coulomb, with any l", () => {
  check(
    { Z: decades(-10, 10), kinetic: decades(-10, 10), l: between(-0.5, 8), from: fc.nat(60), tolerance },
    (given) => {
      const { Z, kinetic, l, from } = given;
      const problem = {
        potential: `-${Z}/r`,
        kinetic,
        l,
        domain: HALF_LINE,
        states: { from, to: from + 3 },
        tolerance: given.tolerance,
      };
      expectExact(
        solve(schroedinger(problem)),
        first(4, (n) => -(Z * Z) / (4 * kinetic * (from + n + l + 1) ** 2)),
        1e-14,
      );
    },
  );
});

it("Jacobi, with any exponents", () => {
  check({ a: between(0, 6), b: between(0, 6), from: fc.nat(30), tolerance: decades(-10, -3) }, (given) => {
    const { a, b, from } = given;
    const fields = { p: "(1-x)^(a+1)*(1+x)^(b+1)", w: "(1-x)^a*(1+x)^b", parameters: { a, b }, domain: [-1, 1] };
    const result = solve(sturm({ ...fields, states: { from, to: from + 3 }, tolerance: given.tolerance }));
    expectExact(
      result,
      first(4, (n) => (from + n) * (from + n + a + b + 1)),
      1e-14,
    );
  });
});

/** The zeros of the solution that starts at the left end, from each layer's sines and exponentials. */
function nodeCount(layers, energy) {
  let [y, flux, nodes] = [0, 1, 0];
  for (const { width, p, q, w } of layers) {
    const k = sqrt(abs(energy * w - q) / p);
    if (energy * w > q) {
      const start = Math.atan2(y, flux / (p * k));
      const end = start + k * width;
      nodes += floor(end / Math.PI) - floor(start / Math.PI);
      [y, flux] = [Math.sin(end), p * k * Math.cos(end)];
    } else {
      const t = Math.tanh(k * width);
      const next = y + (flux * t) / (p * k);
      if (next * y < 0) nodes++;
      [y, flux] = [next, flux + p * k * t * y];
    }
  }
  return nodes;
}

it("layers of constant p, q and w, declared or not", () => {
  const layer = fc.record({ width: decades(-1.5, 0.5), p: decades(-2, 2), q: between(-300, 300), w: decades(-2, 2) });
  check(
    {
      layers: fc.array(layer, { minLength: 2, maxLength: 8 }),
      isOpaque: fc.boolean(),
      isPlain: fc.boolean(),
      tolerance,
    },
    (given) => {
      // Edges with few bits are the same numbers here and there.
      const layers = given.layers.map((l) => ({
        ...l,
        ...(given.isPlain && { p: 1, w: 1 }),
        width: Math.round(l.width * 4096) / 4096,
      }));
      const edges = layers.map((_, j) => layers.slice(0, j + 1).reduce((sum, { width }) => sum + width, 0));
      const piecewise = (name) =>
        given.isOpaque
          ? (x) => (layers.find((_, j) => x < edges[j]) ?? layers.at(-1))[name]
          : layers.reduceRight((rest, l, j) => `x < ${edges[j]} ? ${l[name]} : (${rest})`, `${layers.at(-1)[name]}`);
      const fields = given.isPlain ? {} : { p: piecewise("p"), w: piecewise("w") };
      const result = solve(
        sturm({ ...fields, q: piecewise("q"), domain: [0, edges.at(-1)], tolerance: Math.max(given.tolerance, 1e-9) }),
      );
      expect(result.status).toBe("converged");
      expect(result.values).toHaveLength(10);
      for (const { index, value, error } of result.values) {
        const margin = error + 1e-13 * (abs(value) + 300);
        expect(nodeCount(layers, value - margin)).toBeLessThanOrEqual(index);
        expect(nodeCount(layers, value + margin)).toBeGreaterThan(index);
      }
    },
  );
});

it("a smooth random potential, reflected and shifted, at two tolerances", () => {
  const bump = fc.record({ height: between(-400, 400), centre: between(-4, 4), width: decades(-3, 0.3) });
  const boundary = fc.constantFrom("periodic", {}, { left: "neumann", right: "neumann" });
  check(
    { bumps: fc.array(bump, { minLength: 1, maxLength: 6 }), boundary, tolerance },
    ({ bumps, boundary, tolerance }) => {
      const formula = (x) =>
        bumps.map(({ height, centre, width }) => `${height}*exp(-((${x} - ${centre})/${width})^2)`).join(" + ");
      const common = { boundary, states: { from: 0, to: 14 } };
      const rough = solve(
        schroedinger({ ...common, potential: formula("x"), domain: [-5, 5], tolerance: Math.max(tolerance, 1e-9) }),
      );
      const fine = solve(schroedinger({ ...common, potential: formula("(3 - x)"), domain: [-2, 8], tolerance: 1e-13 }));
      expect(rough.status).toBe("converged");
      for (const [n, { value, error }] of rough.values.entries()) {
        expect(abs(value - fine.values[n].value)).toBeLessThanOrEqual(error + fine.values[n].error);
      }
    },
  );
});
