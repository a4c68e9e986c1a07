import type { Result } from "eigenwave";
import type { Timed, Workload } from "./workload";

export const levelCount: Workload = {
  id: "level-count",
  description: "The lowest n levels of x² on the whole line, at the default tolerance. The error is against 2k + 1.",
  sizeLabel: "levels n",
  sizes: [1, 10, 100, 1000],
  entries: [
    {
      name: "eigenwave",
      async prepare(count): Promise<Timed<Result<"bound-states">>> {
        const { solve } = await import("eigenwave");
        const states = { from: 0, to: count - 1 };
        return {
          run: () => solve({ kind: "bound-states", potential: "x^2", domain: ["-inf", "inf"], states }),
          error: ({ values }) =>
            values.length === count
              ? Math.max(...values.map(({ value }, k) => Math.abs(value / (2 * k + 1) - 1)))
              : Infinity,
        };
      },
    },
  ],
};
