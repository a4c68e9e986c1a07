import { parameterAt, type State } from "./state";

function example(
  potential: string,
  from: string,
  to: string,
  values: Record<string, number>,
  more: Partial<State> = {},
): State {
  const parameters = Object.entries(values).map(([name, value]) => parameterAt(name, value));
  return { potential, from, to, kinetic: "1", l: "0", levels: "6", tolerance: "1e-10", parameters, ...more };
}

export const EXAMPLES: ReadonlyMap<string, State> = new Map([
  ["Double well", example("x^4 - a*x^2 + tilt*x", "-inf", "inf", { a: 6, tilt: 0 })],
  ["Harmonic oscillator", example("k*x^2", "-inf", "inf", { k: 1 })],
  ["Hydrogen", example("-Z/r", "0", "inf", { Z: 1 }, { kinetic: "0.5", levels: "3" })],
  ["Square well", example("abs(x) < a ? -V0 : 0", "-inf", "inf", { V0: 50, a: 1 }, { levels: "all" })],
  [
    "Morse (Canosa and Gomes de Oliveira 1970)",
    example("D*(1 - exp(-a*(x - 1.9975)))^2 - D", "0", "10", { D: 188.4355, a: 0.711248 }, { levels: "10" }),
  ],
  ["Mathieu (Canosa and Gomes de Oliveira 1970)", example("2*q*cos(2*x)", "0", "pi", { q: 40 })],
  [
    "Lennard-Jones (Meshkov, Stolyarov and Le Roy 2008)",
    example("D*(1/r^12 - 2/r^6)", "0", "inf", { D: 3761 }, { levels: "all" }),
  ],
  ["Kratzer (Taddei 1997)", example("A/r^2 - 1/r", "0", "inf", { A: 1 }, { kinetic: "0.5", levels: "3" })],
  ["Cornell (Stadler, Biernat and Valverde 2025)", example("-alpha/r + sigma*r", "0", "inf", { alpha: 1, sigma: 1 })],
]);
