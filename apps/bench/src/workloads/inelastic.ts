import type { Problem, Result } from "eigenwave";
import type { ScriptEntry, Timed, Workload } from "./workload";

function secrestJohnsonBy(method: string, tolerance: number): ScriptEntry {
  return {
    name: method,
    async prepare(open): Promise<Timed<Result<"inelastic-scattering">>> {
      const [{ solve }, { fixture }] = await Promise.all([import("eigenwave"), import("@eigenwave/test-fixtures")]);
      // At the energy n, n channels are open; a single one has the probability 1.
      const { problem, expected } = fixture(`secrest-johnson-e${Math.max(open, 3)}`);
      const probabilities = open === 1 ? [1] : (expected as number[]);
      const posed = {
        ...(problem as Problem<"inelastic-scattering">),
        energy: open,
        tolerance,
        solver: `scattering/${method}`,
      };
      return {
        run: () => solve(posed),
        error: ({ values }) => Math.max(...values.map(({ value }, i) => Math.abs(value - probabilities[i]))),
        note: `to ${tolerance.toExponential()}`,
      };
    },
  };
}

export const secrestJohnson: Workload = {
  id: "secrest-johnson",
  description: "The transition probabilities of the Secrest–Johnson model. The error is against the reference cases.",
  sizeLabel: "open channels",
  sizes: [1, 3, 6],
  entries: [secrestJohnsonBy("close-coupling", 1e-7), secrestJohnsonBy("minimum-error", 1e-5)],
};
