// Solvable families, over many decades of scale. A member is a problem, its `exact` values, and the `rounding` of each,
// to which the problem's own numbers fix it.
import fc from "fast-check";
import { between, decades, whole } from "../../../../tooling/testing/families";
import { solitons, tableOf } from "../../../../tooling/testing/signals";
import { layeredLevel, layeredProblem } from "./layers";

const { abs, ceil, cosh, sinh, sqrt, PI } = Math;
const LINE = ["-inf", "inf"];
const tolerance = decades(-11, -3);
/** Never within 0.05 of a whole number, where the last level would need more digits than its parameters have. */
const depth = fc.tuple(whole(0, 40), between(0.05, 0.95)).map(([count, part]) => count + part);

const first = (count, formula) => Array.from({ length: count }, (_, n) => formula(n));
const rising = (values) => values.toSorted((a, b) => a - b);
const allLevels = (fields) => ({ kind: "bound-states", domain: LINE, states: "all", ...fields });
const relative = (fraction) => (value) => fraction * abs(value);
/** Of −s(s + 1)·a²·sech²(ax) and of Morse's well. */
const ladder = (s, unit) => first(ceil(s), (n) => -unit * (s - n) ** 2);
/** An error in the last digit of s moves each rung by this much. */
const ladderRounding = (s, unit) => (value) => 2e-15 * (s + 1) * sqrt(abs(value) * unit);

export const LEVEL_FAMILIES = {
  Morse: {
    parameters: { s: depth, a: decades(-12, 12), kinetic: decades(-30, 10), centre: between(-50, 50), tolerance },
    member({ s, a, kinetic, centre }) {
      const unit = kinetic * a * a;
      const parameters = { D: unit * (s + 0.5) ** 2, a, c: centre / a };
      const problem = allLevels({ potential: "D*(exp(-2*a*(x-c)) - 2*exp(-a*(x-c)))", parameters, kinetic });
      return { problem, exact: ladder(s, unit), rounding: ladderRounding(s, unit) };
    },
  },
  "Pöschl–Teller, as a plain function": {
    parameters: { s: depth, a: decades(-2, 1), centre: between(-20, 20), tolerance },
    member: ({ s, a, centre }) => ({
      problem: allLevels({ potential: (x) => (-a * a * s * (s + 1)) / cosh(a * (x - centre)) ** 2 }),
      exact: ladder(s, a * a),
      rounding: ladderRounding(s, a * a),
    }),
  },
  "Rosen–Morse": {
    parameters: { room: depth, tilt: between(-8, 8), a: decades(-8, 8), kinetic: decades(-10, 10), tolerance },
    member({ room, tilt, a, kinetic }) {
      // A rung s − n is bound if it exceeds √|b|.
      const [s, b] = [abs(tilt) + room, tilt * abs(tilt)];
      const unit = kinetic * a * a;
      const parameters = { A: unit * s * (s + 1), B: 2 * unit * b, a };
      const rungs = first(ceil(room), (n) => s - n);
      return {
        problem: allLevels({ potential: "-A*sech(a*x)^2 + B*tanh(a*x)", parameters, kinetic }),
        exact: rungs.map((rung) => -unit * (rung * rung + (b / rung) ** 2)),
        rounding: ladderRounding(s, unit),
      };
    },
  },
  "Coulomb, with any l": {
    parameters: { Z: decades(-10, 10), kinetic: decades(-10, 10), l: between(-0.5, 8), from: whole(0, 60), tolerance },
    member: ({ Z, kinetic, l, from }) => ({
      problem: {
        kind: "bound-states",
        potential: `-${Z}/r`,
        kinetic,
        l,
        domain: [0, "inf"],
        states: { from, to: from + 3 },
      },
      exact: first(4, (n) => -(Z * Z) / (4 * kinetic * (from + n + l + 1) ** 2)),
      rounding: relative(1e-14),
    }),
  },
  "an oscillator, off the origin": {
    parameters: { length: decades(-12, 12), energy: decades(-20, 20), centre: between(-100, 100), tolerance },
    member: ({ length, energy, centre }) => ({
      problem: {
        kind: "bound-states",
        potential: `${energy}*(x/${length} - ${centre})^2`,
        kinetic: energy * length * length,
        domain: LINE,
        states: { from: 0, to: 3 },
      },
      exact: first(4, (n) => energy * (2 * n + 1)),
      rounding: relative(2e-15),
    }),
  },
  "a string that thins as 1/x²": {
    parameters: { start: decades(-12, 12), ratio: between(1.2, 8), tension: decades(-10, 10), tolerance },
    member: ({ start, ratio, tension }) => ({
      problem: { kind: "sturm-liouville", p: tension, w: "1/x^2", domain: [start, ratio * start] },
      exact: first(10, (n) => tension * (0.25 + (((n + 1) * PI) / Math.log(ratio)) ** 2)),
      rounding: relative(1e-14),
    }),
  },
  "Jacobi, with any exponents": {
    parameters: { a: between(0, 6), b: between(0, 6), from: whole(0, 30), tolerance: decades(-10, -3) },
    member: ({ a, b, from }) => ({
      problem: {
        kind: "sturm-liouville",
        p: "(1-x)^(a+1)*(1+x)^(b+1)",
        w: "(1-x)^a*(1+x)^b",
        parameters: { a, b },
        domain: [-1, 1],
        states: { from, to: from + 3 },
      },
      exact: first(4, (n) => (from + n) * (from + n + a + b + 1)),
      rounding: relative(1e-14),
    }),
  },
  "layers, declared or not": {
    parameters: {
      layers: fc.array(
        fc.record({ width: decades(-1.5, 0.5), p: decades(-2, 2), q: between(-300, 300), w: decades(-2, 2) }),
        {
          minLength: 2,
          maxLength: 8,
        },
      ),
      isOpaque: fc.boolean(),
      isUniform: fc.boolean(),
      tolerance: decades(-9, -3),
    },
    member(given) {
      // Edges with few bits are the same numbers here and there.
      const layers = given.layers.map((layer) => ({
        ...layer,
        ...(given.isUniform && { p: 1, w: 1 }),
        width: Math.round(layer.width * 4096) / 4096,
      }));
      return {
        problem: layeredProblem(layers, given.isOpaque),
        exact: first(10, (n) => layeredLevel(layers, n)),
        rounding: (value) => 1e-13 * (abs(value) + 300),
      };
    },
  },
  "a narrow spike in a box": {
    parameters: { place: whole(1, 4095), bits: whole(10, 23), area: between(-60, 60), tolerance: decades(-9, -3) },
    member({ place, bits, area }) {
      const plain = (width) => ({ width, p: 1, q: 0, w: 1 });
      const layers = [plain(place / 4096), { ...plain(2 ** -bits), q: area * 2 ** bits }, plain(1 - place / 4096)];
      return {
        problem: layeredProblem(layers, false),
        exact: first(10, (n) => layeredLevel(layers, n)),
        rounding: (value) => 1e-13 * (abs(value) + 300),
      };
    },
  },
  "a second well, narrow and far away": {
    parameters: { s: depth, t: depth, a: decades(0, 3), distance: decades(3.5, 5.5), tolerance: decades(-9, -3) },
    member: ({ s, t, a, distance }) => ({
      problem: allLevels({
        potential: "-A*sech(x)^2 - B*sech(a*(x-d))^2",
        parameters: { A: s * (s + 1), B: a * a * t * (t + 1), a, d: distance },
      }),
      exact: rising([...ladder(s, 1), ...ladder(t, a * a)]),
      rounding: relative(5e-13),
    }),
  },
  "a level that is barely bound, or barely not": {
    parameters: { count: whole(1, 8), bits: whole(4, 22), isBound: fc.boolean(), tolerance: decades(-6, -3) },
    member({ count, bits, isBound }) {
      // So few bits leave the depth exact.
      const s = count + (isBound ? 1 : -1) * 2 ** -bits;
      return {
        problem: allLevels({ potential: `-${s * (s + 1)}*sech(x)^2` }),
        exact: ladder(s, 1),
        rounding: relative(1e-15),
      };
    },
  },
};

export const FAMILIES = {
  ...LEVEL_FAMILIES,
  "several solitons": {
    parameters: {
      humps: fc.array(fc.record({ gap: decades(-3, -0.3), shift: between(-3, 3) }), { minLength: 1, maxLength: 4 }),
      unit: whole(-40, 40).map((bits) => 2 ** bits),
      tolerance,
    },
    member({ humps, unit }) {
      const kappas = humps.map((_, n) => humps.slice(0, n + 1).reduce((sum, { gap }) => sum + gap, 0.7));
      const signal = solitons(
        kappas,
        humps.map(({ shift }) => shift),
      );
      const table = tableOf((x) => unit * unit * signal(unit * x), [-55 / unit, 56 / unit], 2400);
      return {
        problem: { kind: "kdv-spectrum", signal: table },
        exact: kappas.map((kappa) => kappa * unit),
        rounding: relative(1e-14),
      };
    },
  },
  "tunnelling through sech²": {
    parameters: { height: decades(0, 3), share: decades(-2, 0.3), a: decades(-10, 10), tolerance: decades(-10, -3) },
    member({ height, share, a }) {
      const open = sinh(PI * sqrt(share * height)) ** 2;
      return {
        problem: {
          kind: "transmission",
          potential: `${height * a * a}*sech(${a}*x)^2`,
          domain: [-30 / a, 31 / a],
          energies: [share * height * a * a],
        },
        exact: [open / (open + cosh(PI * sqrt(height - 0.25)) ** 2)],
        rounding: relative(2e-13),
      };
    },
  },
};
