// Seeded families of wells whose levels have closed forms, at any scale and place. In each, kinetic is 1 in s.
const WELLS = {
  harmonic: () => ({ potential: "s^2", ends: [-Infinity, Infinity], count: 1e6, level: (n) => 2 * n + 1 }),
  halfHarmonic(random) {
    const isFree = random.coin();
    const boundary = { left: isFree ? "neumann" : "dirichlet" };
    return { potential: "s^2", ends: [0, Infinity], boundary, count: 1e4, level: (n) => 4 * n + (isFree ? 1 : 3) };
  },
  box(random) {
    const isFree = random.coin();
    const boundary = { right: isFree ? "neumann" : "dirichlet" };
    return {
      potential: "0",
      ends: [0, 1],
      boundary,
      count: 1e4,
      level: (n) => (Math.PI * (n + (isFree ? 0.5 : 1))) ** 2,
    };
  },
  morse(random) {
    const size = random.decades(0, 3);
    const potential = `${size}^2*((1 - exp(-s))^2 - 1)`;
    return { potential, ends: [-Infinity, Infinity], count: size - 0.5, level: (n) => -((size - n - 0.5) ** 2) };
  },
  poschlTeller(random) {
    const size = random.decades(-0.5, 3);
    const potential = `-${size}*(${size} + 1)*sech(s)^2`;
    return { potential, ends: [-Infinity, Infinity], count: size, level: (n) => -((size - n) ** 2) };
  },
  kratzer(random) {
    const size = random.decades(-1, 3);
    const potential = `${size}*(${size} + 1)/s^2 - 2/s`;
    return { potential, ends: [0, Infinity], count: 1e3, level: (n) => -1 / (n + size + 1) ** 2 };
  },
  tangent(random) {
    const size = 1 + random.decades(-1, 2.5);
    const potential = `${size}*(${size} - 1)/sin(pi*s)^2*pi^2`;
    return { potential, ends: [0, 1], count: 1e3, level: (n) => (Math.PI * (n + size)) ** 2 };
  },
};

export const WELL_NAMES = Object.keys(WELLS);

export function randomWell(name, random) {
  const { potential, ends, boundary, count, level } = WELLS[name](random);
  const length = 2 ** Math.round(random.between(-35, 20));
  const unit = 2 ** Math.round(random.between(-70, 30));
  const centre = random.coin() || Number.isFinite(ends[0]) ? 0 : Math.round(random.decades(0, 3));
  const from = Math.floor((count + 1) ** random.between(0, 1)) - 1;
  const indices = [from, from + 1].filter((n) => n < count);
  const problem = {
    kind: "bound-states",
    parameters: { length, unit, centre },
    potential: `unit*(${potential.replace(/\bs\b/g, "(x/length - centre)")})`,
    kinetic: unit * length * length,
    domain: ends.map((s) => (s + centre) * length),
    boundary,
    states: { from, to: from + 1 },
    tolerance: random.decades(-10, -4),
  };
  return { problem, expected: indices.map((n) => unit * level(n)) };
}
