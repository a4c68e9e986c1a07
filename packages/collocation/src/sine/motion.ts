// The motion of a string as a sum over its modes: eqs. (6) to (9) of Rawitscher and Liss (2011).
import { type Interval, invalid } from "@eigenwave/core";
import { applyRule } from "@eigenwave/quadrature";
import { evenKnots } from "../bspline/splines";
import { edgesFor, modesOf, momentsOf, ruleFor, seriesAt } from "./modes";

type Profile = number | ((x: number) => number);

/** (tension·y′)′ = density·ÿ, with y = 0 at both ends of `domain`. */
export interface VibratingString {
  readonly domain: Interval;
  /** Both are 1 by default. */
  readonly density?: Profile;
  readonly tension?: Profile;
  /** y and ẏ at t = 0; both are 0 by default. */
  readonly shape?: Profile;
  readonly speed?: Profile;
  /** The number of sines, and of modes: 100 by default. */
  readonly terms?: number;
  /** Places of jumps and narrow features. */
  readonly breakpoints?: readonly number[];
}

export interface StringMotion {
  /** The angular frequencies, rising. Only about the lower half are those of the string. */
  readonly frequencies: Float64Array;
  /** The root mean square of what the modes leave out of the initial shape and speed, weighted by the density. */
  readonly misfit: { readonly shape: number; readonly speed: number };
  displacement(x: number, t: number): number;
  velocity(x: number, t: number): number;
}

const MAX_TERMS = 2000;

function checked(profile: Profile, name: string, isPositive: boolean): (x: number) => number {
  return (x) => {
    const value = typeof profile === "function" ? profile(x) : profile;
    if (Number.isFinite(value) && (value > 0 || !isPositive)) return value;
    throw invalid(name, `must be ${isPositive ? "positive and " : ""}finite, but is ${value} at x = ${x}`);
  };
}

export function stringMotion(string: VibratingString): StringMotion {
  const { domain, terms = 100, breakpoints = [] } = string;
  if (!(domain?.[0] < domain?.[1] && domain.every(Number.isFinite)))
    throw invalid("domain", "must be [a, b], finite and rising");
  if (!(Number.isInteger(terms) && terms >= 1 && terms <= MAX_TERMS)) {
    throw invalid("terms", `must be a whole number from 1 to ${MAX_TERMS}, got ${terms}`);
  }
  const [w, p] = (["density", "tension"] as const).map((name) => checked(string[name] ?? 1, name, true));
  const starts = (["shape", "speed"] as const).map((name) => checked(string[name] ?? 0, name, false));
  const edges = edgesFor([w, p, ...starts], domain, [...breakpoints, ...evenKnots(...domain, 32)]);
  const medium = { domain, p, q: () => 0, w, edges };
  const modes = modesOf(medium, terms, terms);
  const rule = ruleFor(medium, terms);
  const frequencies = Float64Array.from(modes, ({ value }) => Math.sqrt(value));
  // The modes are orthogonal under the density, which the paper's eq. (9) leaves out.
  const [shapes, speeds] = starts.map((f) => {
    const { sines } = momentsOf((x) => w(x) * f(x), domain, rule, terms + 1);
    return modes.map(({ amplitudes }) => amplitudes.reduce((sum, amplitude, i) => sum + amplitude * sines[i + 1], 0));
  });

  /** A function of x and t that keeps its series for as long as t stays the same. */
  function superposition(share: (n: number, phase: number) => number): (x: number, t: number) => number {
    const series = new Float64Array(terms);
    let time: number | undefined;
    return (x, t) => {
      if (t !== time) {
        time = t;
        series.fill(0);
        for (const [n, { amplitudes }] of modes.entries()) {
          const factor = share(n, frequencies[n] * t);
          for (let i = 0; i < terms; i++) series[i] += factor * amplitudes[i];
        }
      }
      return x <= domain[0] || x >= domain[1] ? 0 : seriesAt(series, domain, x)[0];
    };
  }
  const displacement = superposition(
    (n, phase) => shapes[n] * Math.cos(phase) + (speeds[n] / frequencies[n]) * Math.sin(phase),
  );
  const velocity = superposition(
    (n, phase) => speeds[n] * Math.cos(phase) - shapes[n] * frequencies[n] * Math.sin(phase),
  );
  const [shape, speed] = [displacement, velocity].map((sum, j) =>
    Math.sqrt(applyRule(rule, (x) => w(x) * (sum(x, 0) - starts[j](x)) ** 2) / applyRule(rule, w)),
  );
  return { frequencies, misfit: { shape, speed }, displacement, velocity };
}
