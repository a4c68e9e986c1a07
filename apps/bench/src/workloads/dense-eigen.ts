import type { ScriptEntry, Timed, Workload } from "./workload";

const SETUP = "import scipy.linalg\na = np.sin(np.arange(n * n) ** 1.5).reshape(n, n)";

function matrixOf(n: number, isSymmetric: boolean): { rows: number; columns: number; re: Float64Array } {
  const entry = (place: number): number => Math.sin(place ** 1.5);
  const mirror = (place: number): number => (place % n) * n + Math.floor(place / n);
  const re = Float64Array.from({ length: n * n }, (_, at) => entry(at) + (isSymmetric ? entry(mirror(at)) : 0));
  return { rows: n, columns: n, re };
}

function ownEntries(isSymmetric: boolean): ScriptEntry[] {
  return [
    {
      name: "core-linalg",
      async prepare(n): Promise<Timed> {
        const linalg = await import("@eigenwave/core-linalg");
        const a = matrixOf(n, isSymmetric);
        return { run: () => (isSymmetric ? linalg.symmetricEigen(a, { vectors: true }) : linalg.generalEigen(a)) };
      },
    },
    {
      name: "core-linalg/dense, with error bounds",
      async prepare(n): Promise<Timed> {
        const { solve } = await import("eigenwave");
        const matrix = matrixOf(n, isSymmetric);
        return { run: () => solve({ kind: "matrix-eigen", matrix, states: "all" }, { solver: "core-linalg/dense" }) };
      },
    },
  ];
}

export const symmetricEigen: Workload = {
  id: "symmetric-eigen",
  description: "All eigenvalues and eigenvectors of a dense real symmetric matrix of order n, on one thread.",
  sizeLabel: "order n",
  sizes: [30, 100, 300, 1000],
  entries: [...ownEntries(true), { name: "SciPy", setup: `${SETUP}\na = a + a.T`, run: "scipy.linalg.eigh(a)" }],
};

export const generalEigen: Workload = {
  id: "general-eigen",
  description: "All eigenvalues of a dense real matrix of order n, most of them complex, on one thread.",
  sizeLabel: "order n",
  sizes: [30, 100, 500],
  entries: [...ownEntries(false), { name: "SciPy", setup: SETUP, run: "scipy.linalg.eigvals(a)" }],
};
