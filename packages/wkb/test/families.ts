// Seeded families of initial value problems with closed forms, at any scale and place, in both directions.
import { Complex } from "@eigenwave/math";
import { seeded } from "../../../tooling/testing/seeded";

export function generator(seed) {
  const unit = seeded(seed);
  const between = (low, high) => low + (high - low) * unit();
  return { between, decades: (low, high) => 10 ** between(low, high), coin: () => unit() < 0.5 };
}

/** amplitude·exp(i·phase) and its derivative. */
function travelling(amplitude, logSlope, phase, speed) {
  const value = Complex.polar(amplitude, phase);
  return [value, value.mul(new Complex(logSlope, speed))];
}

function flat([value, slope], q, length) {
  const k = new Complex(q).sqrt();
  const [cos, sin] = [k.mul(length).cos(), k.mul(length).sin()];
  return [value.mul(cos).add(slope.mul(sin).div(k)), slope.mul(cos).sub(value.mul(sin).mul(k))];
}

/** Each gives a(s), an interval of s, the solution there, and a bound on its phase, which limits the closed form. */
export const SHAPES = {
  burst(random) {
    const n = random.decades(0.1, 5);
    const exact = (s) => travelling(Math.hypot(1, s), s / (1 + s * s), n * Math.atan(s), n / (1 + s * s));
    return { a: `(${n}^2 - 1)/(1 + s^2)^2`, ends: [-random.decades(0, 3), random.decades(0, 3)], exact, phase: 3 * n };
  },
  euler(random) {
    const n = random.decades(-1, 5);
    const exact = (s) => travelling(Math.sqrt(s), 0.5 / s, n * Math.log(s), n / s);
    return { a: `(${n}^2 + 0.25)/s^2`, ends: [random.decades(-3, 0), random.decades(0.1, 6)], exact, phase: 20 * n };
  },
  chirp(random) {
    const n = random.decades(-1, 3);
    const exact = (s) => travelling(Math.exp(-s / 2), -0.5, n * Math.exp(s), n * Math.exp(s));
    const end = random.between(0, 6);
    return { a: `${n}^2*exp(2*s) - 0.25`, ends: [-random.between(1, 12), end], exact, phase: n * Math.exp(end) };
  },
  narrowWell(random) {
    const k = random.decades(-3, 1.5);
    const exact = (s) => {
      const wave = Complex.polar(1, k * s);
      const value = wave.mul(new Complex(-Math.tanh(s), k));
      return [value, value.mul(new Complex(0, k)).sub(wave.div(Math.cosh(s) ** 2))];
    };
    const ends = [-random.decades(0, 4), random.decades(0, 4)];
    return { a: `${k}^2 + 2*sech(s)^2`, ends, exact, phase: k * (ends[1] - ends[0]) + 1 / k };
  },
  lattice(random) {
    const [k, depth] = [random.decades(-0.5, 2), random.decades(-9, -0.3)];
    const w = `(1 + ${depth}*cos(s))`;
    const exact = (s) => {
      const speed = 1 + depth * Math.cos(s);
      return travelling(speed ** -0.5, (depth * Math.sin(s)) / (2 * speed), k * (s + depth * Math.sin(s)), k * speed);
    };
    const a = `(${k}*${w})^2 - 0.75*(${depth}*sin(s)/${w})^2 - ${depth}*cos(s)/(2*${w})`;
    return { a, ends: [-random.decades(0, 2), random.decades(0, 2)], exact, phase: 200 * k };
  },
  hermite(random) {
    const n = Math.floor(random.decades(0, 2.3));
    const exact = (s) => {
      let [below, value] = [0, Math.exp((-s * s) / 2)];
      for (let j = 0; j < n; j++) {
        [below, value] = [value, Math.sqrt(2 / (j + 1)) * s * value - Math.sqrt(j / (j + 1)) * below];
      }
      return [new Complex(value), new Complex(Math.sqrt(2 * n) * below - s * value)];
    };
    const turn = Math.sqrt(2 * n + 1);
    return {
      a: `${2 * n + 1} - s^2`,
      ends: [-turn - 2, turn * random.between(-0.5, 1)],
      exact,
      phase: 30 * n,
      forwards: true,
    };
  },
  layers(random) {
    const [outer, inner] = [random.decades(-1, 5), random.decades(-1, 5) * (random.coin() ? 1 : -1e-3)];
    const width = random.decades(-4, 0);
    const start = [new Complex(1), new Complex(0.3, Math.sqrt(outer))];
    const exact = (s) => {
      const entered = flat(start, outer, Math.min(s, 0) + 1);
      return flat(flat(entered, inner, Math.min(Math.max(s, 0), width)), outer, Math.max(s - width, 0));
    };
    const phase = 3 * Math.sqrt(outer + Math.abs(inner)) + Math.abs(inner) / Math.sqrt(outer);
    return { a: `0 < s < ${width} ? ${inner} : ${outer}`, ends: [-1, 2], exact, phase, forwards: true };
  },
};

/** The shape in x, where s = x/length − centre. Both are binary fractions, so that s is exact at the points. */
export function randomProblem(shape, random) {
  const { a, ends, exact, phase, forwards } = SHAPES[shape](random);
  const length = 2 ** Math.round(random.between(-40, 30));
  const centre = random.coin() ? 0 : Math.round(random.decades(0, 2.5));
  const epsilon = 2 ** Math.round(random.between(-60, 10));
  const size = 2 ** Math.round(random.between(-100, 100));
  const dyadic = (s) => Math.round(s * 2 ** 24) / 2 ** 24;
  const [from, to] = (forwards || random.coin() ? ends : ends.toReversed()).map(dyadic);
  const places = [to, dyadic(random.between(from, to)), dyadic(random.between(from, to))];
  const [value, slope] = exact(from);
  const problem = {
    kind: "oscillatory-ivp",
    parameters: { length, centre, epsilon },
    a: `(epsilon/length)^2*(${a.replace(/\bs\b/g, "(x/length - centre)")})`,
    epsilon,
    from: (from + centre) * length,
    value: [value.re * size, value.im * size],
    derivative: [(slope.re * size) / length, (slope.im * size) / length],
    at: places.map((s) => (s + centre) * length),
    tolerance: random.decades(-11, -4),
  };
  const expected = places.map((s) => exact(s)[0].mul(size));
  return { problem, expected, uncertainty: Number.EPSILON * (10 + phase) };
}
