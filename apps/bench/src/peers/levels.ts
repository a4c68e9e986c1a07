// Levels as a user of SciPy finds them: a matrix on an even mesh between two walls.
import type { Fixture } from "@eigenwave/test-fixtures";
import { type Eigenfunction, type Interval, type Problem, solve } from "eigenwave";
import { type Peer, refusal, resolvedProblem } from "./peer";

const FEATURES = ["infinite-domain", "centrifugal", "all-states", "energy-window"];
/** A wall where a wave is this small moves its level by about the square of it. */
const NEGLIGIBLE = 1e-7;
const SAMPLES = 2000;

interface Box {
  readonly walls: Interval;
  readonly first: number;
  readonly last: number;
}

const boxes = new Map<string, Box>();

function extentOf(wave: Eigenfunction): Interval {
  const [from, to] = wave.support;
  const points = Array.from({ length: SAMPLES + 1 }, (_, place) => from + ((to - from) * place) / SAMPLES);
  const sizes = wave.sample(points).values.map(Math.abs);
  const floor = NEGLIGIBLE * Math.max(...sizes);
  const matters = (size: number): boolean => size > floor;
  return [points[sizes.findIndex(matters) - 1] ?? from, points[sizes.findLastIndex(matters) + 1] ?? to];
}

/** The smallest box that holds the wanted waves. A user finds it by trial, so this favours SciPy. */
function boxFor({ id, problem }: Fixture, domain: Interval): Box {
  const known = boxes.get(id);
  if (known !== undefined) return known;
  const { eigenfunctions = [] } = solve({
    ...(problem as Problem<"bound-states">),
    solver: undefined,
    options: undefined,
  });
  if (eigenfunctions.length === 0) throw refusal("there are no eigenfunctions to choose a box from");
  const outermost = [eigenfunctions[0], eigenfunctions[eigenfunctions.length - 1]];
  // The highest reach furthest; several are taken in case they lie in different wells.
  const ends = [eigenfunctions[0], ...eigenfunctions.slice(1).slice(-4)].flatMap(extentOf);
  const walls: Interval = [Math.max(domain[0], Math.min(...ends)), Math.min(domain[1], Math.max(...ends))];
  const box = { walls, first: outermost[0].index, last: outermost[1].index };
  boxes.set(id, box);
  return box;
}

function meshPeer(name: string, description: string, sizes: readonly number[]): Peer {
  return {
    id: `scipy/${name}`,
    kinds: ["bound-states"],
    description,
    sizes,
    peer: true,
    needsPython: true,
    async time(fixture, size, { limits, python }) {
      const { potential, domain, kinetic, l } = resolvedProblem(fixture.problem, "bound-states", FEATURES);
      const { walls, first, last } = boxFor(fixture, domain);
      if (last >= size) throw refusal("the mesh has too few points for the highest level");
      const length = walls[1] - walls[0];
      const samples = Array.from({ length: size }, (_, place) => {
        const x = walls[0] + (length * (place + 1)) / (size + 1);
        return potential(x) + (l === 0 ? 0 : (kinetic * l * (l + 1)) / x ** 2);
      });
      if (!samples.every(Number.isFinite)) throw refusal("the potential is not finite on the mesh");
      const task = {
        variables: { samples, length, kinetic, first, last },
        setup: "samples = np.array(samples, dtype=float)",
        run: `methods.${name.replace("-", "_")}(samples, length, kinetic, first, last)`,
        report: "output",
      };
      const timing = await python.time<number[]>(task, limits);
      return { ...timing, output: timing.output.map((value) => ({ value })) };
    },
  };
}

export const scipySineBasis = meshPeer(
  "sine-basis",
  "A sine basis of n functions and scipy.linalg.eigvalsh, in a box chosen knowing the answer.",
  [32, 64, 128, 256, 512],
);

export const scipyFiniteDifference = meshPeer(
  "finite-difference",
  "Three-point differences on n points and scipy.linalg.eigvalsh_tridiagonal, in a box chosen knowing the answer.",
  [100, 300, 1000, 3000, 10_000],
);
