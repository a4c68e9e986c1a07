import { generalEigen, symmetricEigen } from "./dense-eigen";
import { secrestJohnson } from "./inelastic";
import { levelCount } from "./level-count";
import { luSolve } from "./lu-solve";
import { matrixProduct } from "./matrix-product";
import { momentumMesh, vectorGrid } from "./momentum-space";
import { poissonLattice } from "./poisson-lattice";
import { peakedPoints, reidPhase } from "./scattering";
import { tridiagonalStart } from "./tridiagonal-start";
import type { Workload } from "./workload";

/** A new workload is one file in this folder and its name here. */
export const WORKLOADS: readonly Workload[] = [
  levelCount,
  matrixProduct,
  luSolve,
  symmetricEigen,
  generalEigen,
  tridiagonalStart,
  poissonLattice,
  reidPhase,
  peakedPoints,
  secrestJohnson,
  momentumMesh,
  vectorGrid,
];
