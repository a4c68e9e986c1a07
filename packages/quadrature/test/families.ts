// Seeded random problems with closed forms. Each family takes `random`, uniform on [0, 1), and gives one case.

const { PI, atan, cos, exp, expm1, log, log1p, sin, sqrt } = Math;
const between = (random, low, high) => low + (high - low) * random();
const decades = (random, low, high) => 10 ** between(random, low, high);

const integral = (integrand, parameters, domain, exact, pole?) => ({
  problem: { kind: "integral", integrand, parameters, domain, pole },
  exact,
});

export const integralFamilies = {
  "power at 0": (random) => {
    const [p, b] = [decades(random, -2.5, 0.7), decades(random, -30, 30)];
    return integral("x^a*(1 + x/b)", { a: p - 1, b }, [0, b], b ** (p - 1 + 1) * (1 / (p - 1 + 1) + 1 / (p + 1)));
  },
  "power and logarithm": (random) => {
    const a = decades(random, -1.7, 0.5) - 1;
    return integral("x^a*log(x)^2", { a }, [0, 1], 2 / (a + 1) ** 3);
  },
  "power at another end": (random) => {
    const [a, c] = [decades(random, -2, 0.3) - 1, decades(random, -2, 3)];
    const width = c + 1 - c;
    const exact = width ** (a + 1) * (1 / (a + 1) + width / (a + 2));
    return integral("(x - c)^a*(1 + (x - c))", { a, c }, [c, c + 1], exact);
  },
  "powers at both ends, rounded": (random) => {
    const [a, c] = [between(random, 0.05, 0.95), between(random, 0.5, 3)];
    return integral("(x/c)^-a*(1 - x/c)^(a - 1)", { a, c }, [0, c], (c * PI) / sin(PI * a));
  },
  "singularity just outside": (random) => {
    const [p, d, c] = [between(random, -0.9, 0.9), decades(random, -12, -1), random() < 0.5 ? 0 : 1];
    return integral("(x - c + d)^(p - 1)", { p, d, c }, [c, c + 1], (d ** p * expm1(p * log1p(1 / d))) / p);
  },
  "interior singularity": (random) => {
    const [p, c] = [between(random, 0.05, 2.5), random()];
    return integral("abs(x - c)^(p - 1)", { p, c }, [0, 1], (c ** p + (1 - c) ** p) / p);
  },
  "jump and kink": (random) => {
    const [c, d, h] = [random(), random(), decades(random, -10, 1)];
    const exact = expm1(1) + h * c + (h * (d * d + (1 - d) ** 2)) / 2;
    return integral("exp(x) + (x < c ? h : 0) + h*abs(x - d)", { c, d, h }, [0, 1], exact);
  },
  Lorentzian: (random) => {
    const [c, w] = [random(), decades(random, -9, 0)];
    return integral("w/((x - c)^2 + w^2)", { c, w }, [0, 1], atan((1 - c) / w) + atan(c / w));
  },
  "narrow far peak": (random) => {
    const c = decades(random, -20, 20) * (random() < 0.5 ? -1 : 1);
    const w = Math.abs(c) * decades(random, -8, 0);
    return integral("exp(-x^2) + exp(-((x - c)/w)^2)/w", { c, w }, ["-inf", "inf"], 2 * sqrt(PI));
  },
  "slow tail": (random) => {
    const [a, s] = [1 + decades(random, -2, 0.5), decades(random, -20, 20)];
    return integral("(1 + x/s)^-a", { a, s }, [0, "inf"], s / (a - 1));
  },
  "logarithmic tail": (random) => {
    const [p, a] = [between(random, 1.3, 6), 1 + decades(random, -1, 3)];
    return integral("1/x/log(x)^p", { p }, [a, "inf"], log(a) ** (1 - p) / (p - 1));
  },
  "damped wave": (random) => {
    const [w, phase] = [decades(random, -1, 2.3), between(random, 0, 6)];
    return integral("exp(-x)*cos(w*x + phase)", { w, phase }, [0, "inf"], (cos(phase) - w * sin(phase)) / (1 + w * w));
  },
  "oscillating tail": (random) => {
    const w = decades(random, -2, 0.7);
    return integral("(x*sin(w*x) + cos(w*x/2)^2)/(1 + x^2)", { w }, [0, "inf"], (PI / 4) * (1 + 3 * exp(-w)));
  },
  "0/0 with cancellation": (random) => {
    const a = decades(random, -3, 3);
    return integral("(exp(-a*x) - exp(-2*a*x))/x + (1 - exp(-a*x^2))/x^2", { a }, [0, "inf"], Math.LN2 + sqrt(PI * a));
  },
  "pole near an end": (random) => {
    const c = 1 + (random() < 0.5 ? 0 : 1) + decades(random, -15, -0.3) * (random() < 0.5 ? -1 : 1);
    return integral("x^2", {}, [1, 2], 1.5 + c + c * c * log(Math.abs((2 - c) / (1 - c))), c);
  },
  "pole on the half line": (random) => {
    const [a, c] = [between(random, 0.05, 0.45), decades(random, -20, 20)];
    return integral("x^-a", { a }, [0, "inf"], (PI * c ** -a) / Math.tan(PI * a), c);
  },
};

/** The case of order k, given that the action is `action`, and its part that varies is factor·base^power. */
function phase(random, fields, { action, factor, base, rising, power }) {
  const k = Math.floor(between(random, -1, 4));
  let exact = factor * base ** power;
  for (let j = 0; j <= k; j++) exact *= ((rising ? 1 : -1) * (power - j)) / base / (0.5 - j);
  return { problem: { kind: "phase-integral", k, ...fields }, exact: k === -1 ? (action ?? exact) : exact };
}

/** Between 0 and 1, and often close to either. */
const fraction = (random) => (random() < 0.5 ? decades(random, -4, -0.3) : 1 - decades(random, -7, -0.3));

export const phaseFamilies = {
  Morse: (random) => {
    const [D, b] = [decades(random, -21, 5), decades(random, -2, 10)];
    const [c, energy] = [decades(random, -1, 4) / b, D * fraction(random)];
    const fields = { potential: "D*(1 - exp(-b*(x - c)))^2", parameters: { D, b, c }, energy, inside: c };
    const action = (PI * energy) / (b * (sqrt(D) + sqrt(D - energy)));
    return phase(random, fields, { action, factor: -PI / b, base: D - energy, rising: false, power: 0.5 });
  },
  "Pöschl–Teller": (random) => {
    const [a, energy] = [decades(random, -3, 3), fraction(random) - 1];
    const fields = { potential: "-sech(x/a)^2", parameters: { a }, energy, inside: 0 };
    const action = (PI * a * (1 + energy)) / (1 + sqrt(-energy));
    return phase(random, fields, { action, factor: -PI * a, base: -energy, rising: false, power: 0.5 });
  },
  Kepler: (random) => {
    const energy = fraction(random) - 1;
    const fields = { potential: "1/x^2 - 2/x", energy, inside: 1 };
    const action = (PI * (1 + energy)) / (sqrt(-energy) - energy);
    return phase(random, fields, { action, factor: PI, base: -energy, rising: false, power: -0.5 });
  },
  "tan², between poles": (random) => {
    const energy = decades(random, -2, 7);
    const action = (PI * energy) / (sqrt(energy + 1) + 1);
    const fields = { potential: "tan(x)^2", energy, inside: 0 };
    return phase(random, fields, { action, factor: PI, base: energy + 1, rising: true, power: 0.5 });
  },
  "kinked well": (random) => {
    const [c, s, energy] = [between(random, -5, 5), decades(random, -2, 2), decades(random, -2, 4)];
    const fields = { potential: "x < c ? c - x : s*(x - c)", parameters: { c, s }, energy, inside: c };
    return phase(random, fields, { factor: (2 / 3) * (1 + 1 / s), base: energy, rising: true, power: 1.5 });
  },
  "wall and slope": (random) => {
    const [c, energy] = [between(random, -5, 5), decades(random, -2, 3)];
    const fields = { potential: "x < c ? 1e4 : x - c", parameters: { c }, energy, inside: c + energy / 2 };
    return phase(random, fields, { factor: 2 / 3, base: energy, rising: true, power: 1.5 });
  },
  "one of two wells": (random) => {
    const energy = fraction(random);
    const fields = { potential: "(abs(x) - 1)^2", f: "(x - 1)^2 + 1/((x - 1)^2 + 1)", energy, inside: 1, k: 0 };
    return { problem: { kind: "phase-integral", ...fields }, exact: (PI * energy) / 2 + PI / sqrt(1 + energy) };
  },
};
