// Γ can be far larger than t, and then eq. (9) cancels digits. Iterating once more on the residual wins them back.
import type { DenseMatrix } from "@eigenwave/core";
import { zeros } from "@eigenwave/core-linalg";
import { Complex } from "@eigenwave/math";
import type { Equation } from "../mesh/equation";
import { residualOf } from "../mesh/errors";
import { add, addOuter, columnOf, copyOf } from "../mesh/matrices";
import { AuxiliaryEquation } from "./auxiliary";
import type { Gamma } from "./gamma";
import { sumSeries } from "./series";

export function polished(equation: Equation, gamma: Gamma, t: DenseMatrix, checkpoint: () => void): DenseMatrix {
  const { rows, columns } = t;
  // Eq. (9) needs the column of k beside the others.
  const sources = addOuter(zeros(rows, columns + 1, true), columnOf(equation.sources, 0), [new Complex(1)]);
  copyColumns(residualOf(equation, t), 0, sources, 1, columns);
  const auxiliary = new AuxiliaryEquation({ ...equation, sources }, gamma);
  if (!sumSeries(auxiliary, checkpoint).converged) return t;
  return add(copyColumns(auxiliary.t(), 1, copyOf(t), 0, columns), t);
}

function copyColumns(source: DenseMatrix, from: number, target: DenseMatrix, to: number, count: number): DenseMatrix {
  for (const part of ["re", "im"] as const) {
    for (let row = 0; row < source.rows; row++) {
      const start = row * source.columns + from;
      target[part]?.set(source[part]?.subarray(start, start + count) ?? [], row * target.columns + to);
    }
  }
  return target;
}
