import type { Result } from "eigenwave";
import type { Timed, Workload } from "./workload";

export const poissonLattice: Workload = {
  id: "poisson-lattice",
  description:
    "The potential of a Gaussian charge on an even n³ spline lattice, with the two coarser lattices that measure its " +
    "error. The error is against the closed form at the centre of the charge.",
  sizeLabel: "points n along each axis",
  sizes: [24, 32, 48, 64],
  entries: [
    {
      name: "eigenwave",
      async prepare(points): Promise<Timed<Result<"poisson">>> {
        const { solve } = await import("eigenwave");
        const density = "exp(-(x-0.5)^2-y^2-z^2)/pi^1.5";
        const method = { solver: "collocation/bspline", options: { points } };
        return {
          run: () =>
            solve({ kind: "poisson", geometry: "cartesian", density, extent: 7, at: [[0.5, 0, 0]], ...method }),
          error: ({ values }) => Math.abs((values[0].value * Math.sqrt(Math.PI)) / 2 - 1),
        };
      },
    },
  ],
};
