// Seeded gap problems, with answers that owe nothing to the solver.
import { createRegistry } from "@eigenwave/registry";
import shooting from "@eigenwave/shooting";
import { range, seeded } from "./support";

function bisect(isBelow, from, to) {
  let [low, high] = [from, to];
  for (let step = 0; step < 70; step++) {
    if (isBelow((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return (low + high) / 2;
}

/** Carries (u, u′) through layers of [width, height], exactly. */
function carry(layers, energy, start) {
  return layers.reduce(([u, slope], [width, height]) => {
    const k = Math.sqrt(Math.abs(energy - height));
    const [c, s] =
      energy > height ? [Math.cos(k * width), Math.sin(k * width)] : [Math.cosh(k * width), Math.sinh(k * width)];
    return [c * u + (s / k) * slope, c * slope + Math.sign(height - energy) * k * s * u];
  }, start);
}

/** A Kronig–Penney lattice behind a few other layers. The window comes as near as 1e-8 to the bands. */
export function layered(seed) {
  const { uniform, whole } = seeded(seed);
  const cell = [
    [uniform(0.3, 2), uniform(1, 8)],
    [uniform(0.3, 2), uniform(-3, 0)],
  ];
  const front = range(whole(1, 4), () => [uniform(0.2, 1.5), uniform(-12, 5)]);
  const [alpha, beta] = [
    [1, 0],
    [0, 1],
    [uniform(-2, 2), 1],
  ][whole(0, 2)];
  const monodromy = (energy) => [carry(cell, energy, [1, 0]), carry(cell, energy, [0, 1])];
  const halfTrace = (energy) => (carry(cell, energy, [1, 0])[0] + carry(cell, energy, [0, 1])[1]) / 2;
  const inGap = (energy) => Math.abs(halfTrace(energy)) > 1;
  const grid = range(6000, (i) => -3.0001 + i * 0.005);
  const edges = grid.slice(1).flatMap((energy, i) => {
    const was = inGap(grid[i]);
    return was === inGap(energy) ? [] : [bisect((e) => inGap(e) === was, grid[i], energy)];
  });
  const gap = whole(0, Math.min(3, (edges.length - 1) >> 1));
  const [below, above] = [edges[2 * gap - 1] ?? -40, edges[2 * gap]];
  const inset = () => Math.max(1e-8, (above - below) * 10 ** -uniform(2, 9));
  const [low, high] = [below + inset(), above - inset()];

  // The sine of the angle between the two solutions changes sign at a level; the cosine fixes the eigenvector's sign.
  function angle(energy) {
    const [[a, c], [b, d]] = monodromy(energy);
    const small = halfTrace(energy) - Math.sign(a + d) * Math.sqrt(((a - d) / 2) ** 2 + b * c);
    const [u, slope] = Math.abs(small - a) > Math.abs(small - d) ? [b, small - a] : [small - d, c];
    const [v, rise] = carry(front.toReversed(), energy, [u, -slope]);
    const turn = Math.atan2(beta, -alpha) - Math.atan2(v, -rise);
    return turn - Math.PI * Math.floor(turn / Math.PI);
  }
  // The angle rises with the energy, so it passes a multiple of π wherever its remainder falls.
  const energies = range(6001, (i) => low + (high - low) * Math.sin((i * Math.PI) / 12_000) ** 2);
  const angles = energies.map(angle);
  const levels = energies
    .slice(1)
    .flatMap((energy, i) =>
      angles[i + 1] < angles[i] - 1e-7 ? [bisect((e) => angle(e) >= angles[i] - 1e-7, energies[i], energy)] : [],
    );

  const [length, unit, from] = [10 ** uniform(-9, 3), 10 ** uniform(-20, 4), uniform(-3, 3)];
  const period = cell[0][0] + cell[1][0];
  const y = `(x/${length} - (${from}))`;
  let end = 0;
  const steps = front.map(([width, height]) => {
    end += width;
    return `${y} < ${end} ? ${height} : `;
  });
  const wave = `cos(2*pi*(${y} - ${end + cell[0][0] / 2})/${period}) > cos(pi*${cell[0][0] / period})`;
  const problem = {
    kind: "gap-states",
    potential: `${unit}*(${steps.join("")}${wave} ? ${cell[0][1]} : ${cell[1][1]})`,
    domain: [from * length, "inf"],
    kinetic: unit * length ** 2,
    boundary: { left: [alpha, beta * length] },
    between: [low * unit, high * unit],
  };
  return {
    problem,
    levels: levels.map((level) => level * unit),
    uncertainty: 2e-14 * unit,
    edges: [below * unit, above * unit],
  };
}

const shooter = createRegistry([shooting]);

/** A smooth lattice with a tail, a well or a singular end. The levels are those that three boxes have in common. */
export function smooth(seed) {
  const { uniform, whole } = seeded(seed);
  const [amplitude, phase, k] = [uniform(1, 3), uniform(0, 6.28), uniform(0.8, 1.3)];
  const lattice = `${amplitude}*sin(${k}*x + ${phase}) + ${uniform(0, 0.3)}*cos(${2 * k}*x)`;
  const tail = [
    `${uniform(-30, 10)}/(1 + x^2)`,
    `${uniform(-2, 2)}/x`,
    `${uniform(-6, 6)}*exp(-(x - ${uniform(0, 90)})^2/${uniform(0.01, 9)})`,
    `${uniform(0, 6)}/x^2 - ${uniform(0, 5)}*exp(-x/${uniform(1, 9)})`,
    `${uniform(-4, 4)}*sin(${uniform(0.5, 3)}*x)/(1 + x)^1.5`,
  ][seed % 5];
  const potential = `${lattice} + ${tail}`;
  const left =
    seed % 5 === 1 || seed % 5 === 3 ? "dirichlet" : ["dirichlet", "neumann", [uniform(-1, 1), 1]][whole(0, 2)];
  const levelsOf = (problem) => shooter.solve({ kind: "bound-states", tolerance: 1e-13, ...problem }).values;
  // Over two periods, the periodic levels are the edges of the bands.
  const edges = levelsOf({ potential: lattice, domain: [0, (4 * Math.PI) / k], boundary: "periodic" });
  const gap = whole(1, 2);
  const [below, above] = [edges[2 * gap - 1].value, edges[2 * gap].value];
  const between = [below + uniform(0.05, 0.15) * (above - below), above - uniform(0.05, 0.15) * (above - below)];
  const [first, ...others] = [600, 601.1, 603.7].map((end) =>
    levelsOf({ potential, domain: [0, end], boundary: { left }, states: { between } }),
  );
  const common = first.filter(({ value }) =>
    others.every((box) => box.some((level) => Math.abs(level.value - value) < 1e-8)),
  );
  return {
    problem: { kind: "gap-states", potential, domain: [0, "inf"], boundary: { left }, between },
    levels: common.map(({ value }) => value),
    uncertainty: Math.max(1e-14, ...common.map(({ error }) => error)),
    edges: [below, above],
  };
}
