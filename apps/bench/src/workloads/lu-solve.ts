import type { Timed, Workload } from "./workload";

/** A system whose solution is all ones. */
function system(n: number): { re: Float64Array; b: Float64Array } {
  const re = Float64Array.from({ length: n * n }, (_, place) => Math.sin(place ** 1.5));
  const rowSum = (row: number): number => re.subarray(row * n, (row + 1) * n).reduce((sum, entry) => sum + entry, 0);
  return { re, b: Float64Array.from({ length: n }, (_, row) => rowSum(row)) };
}

const distanceFromOnes = (x: ArrayLike<number>): number => Math.max(...Array.from(x, (entry) => Math.abs(entry - 1)));

export const luSolve: Workload = {
  id: "lu-solve",
  description:
    "LU factorisation of a dense real matrix of order n and one solve, on one thread. The solution is all ones.",
  sizeLabel: "order n",
  sizes: [30, 100, 300, 1000],
  flops: (n) => (2 / 3) * n ** 3,
  entries: [
    {
      name: "core-linalg",
      async prepare(n): Promise<Timed<Float64Array>> {
        const { lu } = await import("@eigenwave/core-linalg");
        const { re, b } = system(n);
        return { run: () => lu({ rows: n, columns: n, re }).solve(b), error: distanceFromOnes };
      },
    },
    {
      name: "ml-matrix",
      peer: true,
      async prepare(n): Promise<Timed<number[]>> {
        const { LuDecomposition, Matrix } = await import("ml-matrix");
        const { re, b } = system(n);
        const [a, column] = [Matrix.from1DArray(n, n, re), Matrix.columnVector(b)];
        return { run: () => new LuDecomposition(a).solve(column).to1DArray(), error: distanceFromOnes };
      },
    },
    {
      name: "SciPy",
      setup: "import scipy.linalg\na = np.sin(np.arange(n * n) ** 1.5).reshape(n, n)\nb = a.sum(axis=1)",
      run: "scipy.linalg.lu_solve(scipy.linalg.lu_factor(a), b)",
      error: "abs(output - 1).max()",
    },
  ],
};
