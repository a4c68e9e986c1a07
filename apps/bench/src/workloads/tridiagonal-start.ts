import { SparseBuilder } from "@eigenwave/core";
import type { Timed, Workload } from "./workload";

export const tridiagonalStart: Workload = {
  id: "tridiagonal-start",
  description:
    "An interior eigenvalue of the [−1, 2, −1] matrix of order n, with its index and error bound, from a start 10° " +
    "off its eigenvector. The error is against the closed form.",
  sizeLabel: "order n",
  sizes: [1e3, 1e4, 1e5, 1e6],
  entries: [
    {
      name: "prqi/projected",
      async prepare(n): Promise<Timed<number>> {
        const { solve } = await import("eigenwave");
        const builder = new SparseBuilder(n);
        for (let i = 0; i < n; i++) builder.add(i, i, 2);
        for (let i = 1; i < n; i++) builder.add(i, i - 1, -1).add(i - 1, i, -1);
        const angle = (Math.round(0.3 * n) * Math.PI) / (n + 1);
        const start = { re: new Float64Array(n).map((_, i) => Math.sin((i + 1) * angle) + 0.176 * Math.sin(i ** 1.5)) };
        const problem = { kind: "matrix-eigen", matrix: builder.build(), start } as const;
        return {
          run: () => solve(problem, { solver: "prqi/projected" }).values[0].value,
          error: (value) => Math.abs(value / (2 - 2 * Math.cos(angle)) - 1),
        };
      },
    },
  ],
};
