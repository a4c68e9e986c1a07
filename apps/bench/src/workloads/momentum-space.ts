import type { BoundStatesProblem, Result } from "eigenwave";
import type { Timed, Workload } from "./workload";

/** Times a fixed scheme, the automatic solve that measures its error included. */
async function fixedScheme(problem: BoundStatesProblem, lowest: number): Promise<Timed<Result<"bound-states">>> {
  const { solve } = await import("eigenwave");
  return { run: () => solve(problem), error: ({ values }) => Math.abs(values[0].value / lowest - 1) };
}

export const momentumMesh: Workload = {
  id: "momentum-mesh",
  description:
    "Ten levels of a linear potential at l = 5, by the scheme of Stadler, Biernat and Valverde (2025) with 15-point derivatives. The error is that of the lowest, against 6.4930175536.",
  sizeLabel: "momenta N",
  // At 600 points and fewer, the scheme has a spurious lowest level for this l.
  sizes: [800, 1000, 1400],
  entries: [
    {
      name: "nystrom/momentum",
      prepare: (points) =>
        fixedScheme(
          {
            kind: "bound-states",
            potential: [{ type: "linear", strength: 1 }],
            l: 5,
            solver: "nystrom/momentum",
            options: { points, lagrangePoints: 15 },
          },
          6.4930175536,
        ),
    },
  ],
};

const ANGLES = 50;

export const vectorGrid: Workload = {
  id: "vector-grid",
  description: `The level of Malfliet–Tjon III without partial waves, on ${ANGLES} angles. The error is against −2.4086354321.`,
  sizeLabel: "unknowns",
  sizes: [2500, 5000, 10_000],
  entries: [
    {
      name: "nystrom/vector",
      prepare: (unknowns) =>
        fixedScheme(
          {
            kind: "bound-states",
            potential: [
              { type: "yukawa", strength: -635.306, mu: 1.55 },
              { type: "yukawa", strength: 1458.047, mu: 3.11 },
            ],
            kinetic: 41.47,
            states: "all",
            solver: "nystrom/vector",
            options: { points: unknowns / ANGLES, angles: ANGLES },
          },
          -2.4086354321,
        ),
    },
  ],
};
