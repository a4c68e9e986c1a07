import type { Problem, Result } from "eigenwave";
import type { ScriptEntry, Timed, Workload } from "./workload";

type Phases = Result<"phase-shifts">;

const SIZES = [4, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 128, 160, 192, 256, 320, 384];
const CARBON_TOLERANCE = 1e-6;

function largestMiss({ values }: Phases, expected: readonly number[]): number {
  return Math.max(...values.map(({ value }, i) => Math.abs(value - expected[i])));
}

function reidBy(method: string): ScriptEntry {
  return {
    name: method,
    async prepare(digits): Promise<Timed<Phases>> {
      const [{ solve }, { fixture }] = await Promise.all([import("eigenwave"), import("@eigenwave/test-fixtures")]);
      const { problem, expected } = fixture("reid-24mev");
      const posed = {
        ...(problem as Problem<"phase-shifts">),
        tolerance: 10 ** -digits,
        solver: `scattering/${method}`,
      };
      return { run: () => solve(posed), error: (result) => largestMiss(result, expected as number[]) };
    },
  };
}

export const reidPhase: Workload = {
  id: "reid-phase",
  description: "The phase shift of the Reid soft-core potential at 24 MeV in momentum space, with its error measured.",
  sizeLabel: "digits asked for",
  sizes: [4, 6, 8, 10],
  entries: ["k-matrix", "iterative", "spline"].map(reidBy),
};

/** The options of the smallest fixed scheme of a method that is within the tolerance, and the phases to compare with. */
async function fewestPoints(
  method: "peaked" | "k-matrix",
  energy: number,
): Promise<{ points: number; problem: Problem<"phase-shifts">; expected: number[] }> {
  const { solve } = await import("eigenwave");
  const kinetic = (41.47 * 13) / 24;
  const carbon: Problem<"phase-shifts"> = {
    kind: "phase-shifts",
    potential: { type: "gaussian", strength: -33.1, width: 2.85 },
    kinetic,
    l: [0, 4, 8],
    energies: energy,
  };
  const expected = solve(carbon, { solver: "shooting/perturbation" }).values.map(({ value }) => value);
  const k = Math.sqrt(energy / kinetic);
  // Each method gets the best of ten settings of its one free parameter.
  const settings = Array.from({ length: 10 }, (_, i) => i);
  const schemes = (points: number): Record<string, number>[] =>
    settings.map(
      (i): Record<string, number> =>
        method === "peaked" ? { order: points / 2, cut: 1 - 0.8 ** i } : { points, scale: k * 1.2 ** (i - 4.5) },
    );
  for (const points of SIZES) {
    for (const scheme of schemes(points)) {
      const problem = { ...carbon, solver: `scattering/${method}`, options: { ...scheme, measure: false } };
      if (largestMiss(solve(problem), expected) <= CARBON_TOLERANCE) return { points, problem, expected };
    }
  }
  throw new Error(`${method} needs more than ${SIZES.at(-1)} points`);
}

export const peakedPoints: Workload = {
  id: "peaked-points",
  description:
    "Three phase shifts of the neutron–carbon Gaussian on the fewest momenta that give them to 1e-6. The error is against coordinate-space integration.",
  sizeLabel: "energy, MeV",
  sizes: [100, 400, 1600, 6400],
  entries: (["peaked", "k-matrix"] as const).map((method) => ({
    name: method,
    async prepare(energy): Promise<Timed<Phases>> {
      const [{ solve }, { problem, expected, points }] = await Promise.all([
        import("eigenwave"),
        fewestPoints(method, energy),
      ]);
      return { run: () => solve(problem), error: (result) => largestMiss(result, expected), note: `${points} points` };
    },
  })),
};
