// Eigenvectors and invariant subspaces of a triangular matrix T with contiguous rows.
import { addProduct, reciprocal, scale } from "../blocks/operations";
import { View } from "../blocks/view";
import { checkpoint, machine, scoped } from "../kernels/workspace";

/** Σ T[i][k]·s[k] over k from i + 1 to j. */
function rowSum(t: View, i: number, j: number, s: View): [re: number, im: number] {
  const { dot } = machine().kernels;
  const count = j - i;
  const p = t.place(i, i + 1);
  const q = s.at + i + 1;
  if (!t.isComplex) return [dot(count, p, q), 0];
  return [
    dot(count, p, q) - dot(count, p + t.toImag, q + s.toImag),
    dot(count, p, q + s.toImag) + dot(count, p + t.toImag, q),
  ];
}

/** s[i] = (re + i·im)/(T[j][j] − T[i][i]), with a difference of at least `least`. */
function setQuotient(s: View, t: View, i: number, j: number, re: number, im: number, least: number): void {
  const gapRe = t.re(j, j) - t.re(i, i);
  const gapIm = t.im(j, j) - t.im(i, i);
  const [x, y] = Math.abs(gapRe) + Math.abs(gapIm) < least ? [1 / least, 0] : reciprocal(gapRe, gapIm);
  s.set(i, 0, re * x - im * y, re * y + im * x);
}

/** The eigenvectors for the given places on the diagonal. Those of a defective eigenvalue come out parallel. */
export function triangularEigenvectors(t: View, places: readonly number[]): View {
  const vectors = View.zeros(t.rows, places.length, t.isComplex);
  for (const [slot, j] of places.entries()) {
    checkpoint();
    const s = vectors.column(slot);
    const least = Math.max(Number.EPSILON * t.abs(j, j), 1e-150);
    s.set(j, 0, 1);
    for (let i = j - 1; i >= 0; i--) {
      const [re, im] = rowSum(t, i, j, s);
      setQuotient(s, t, i, j, re, im, least);
      const size = Math.abs(s.re(i)) + Math.abs(s.im(i));
      if (size > 1e50) scale(s, 1 / size);
    }
  }
  return vectors;
}

/**
 * Solves T·S = S·(diag(T) + N) for a unit upper triangular S and a strictly upper triangular N that couples only
 * eigenvalues with the same label. No difference within a cluster is divided by, so S stays well conditioned.
 */
export function decoupleClusters(t: View, labels: ArrayLike<number>): { s: View; coupling: View } {
  const s = View.identity(t.rows, t.isComplex);
  const coupling = View.zeros(t.rows, t.rows, t.isComplex);
  for (let j = 0; j < t.rows; j++) {
    checkpoint();
    scoped(() => {
      const column = s.column(j);
      const coupled = View.zeros(j, 1, t.isComplex);
      for (let i = j - 1; i >= 0; i--) {
        const [re, im] = rowSum(t, i, j, column);
        if (labels[i] !== labels[j]) setQuotient(column, t, i, j, re - coupled.re(i), im - coupled.im(i), 0);
        else {
          coupling.set(i, j, re, im);
          addProduct(coupled.block(0, 0, i), 1, s.block(0, i, i, 1), coupling.block(i, j, 1, 1));
        }
      }
    });
  }
  return { s, coupling };
}
