import type { Timed, Workload } from "./workload";

const entries = (n: number): Float64Array => Float64Array.from({ length: n * n }, (_, place) => Math.sin(place ** 2));

export const matrixProduct: Workload = {
  id: "matrix-product",
  description: "The product of two dense real matrices of order n, each library in its own storage, on one thread.",
  sizeLabel: "order n",
  sizes: [30, 100, 300, 1000],
  flops: (n) => 2 * n ** 3,
  entries: [
    {
      name: "core-linalg",
      async prepare(n): Promise<Timed> {
        const { multiply } = await import("@eigenwave/core-linalg");
        const a = { rows: n, columns: n, re: entries(n) };
        return { run: () => multiply(a, a) };
      },
    },
    {
      name: "ml-matrix",
      peer: true,
      async prepare(n): Promise<Timed> {
        const { Matrix } = await import("ml-matrix");
        const a = Matrix.from1DArray(n, n, entries(n));
        return { run: () => a.mmul(a) };
      },
    },
    { name: "SciPy", setup: "a = rng.standard_normal((n, n))", run: "a @ a" },
  ],
};
