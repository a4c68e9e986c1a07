import { testPlugin } from "@eigenwave/testkit";
import scattering from "../src";

// The jump of the square well takes seconds at every l and energy; honesty.test.ts has smaller ones.
const skip = ["square-well-phases"];

testPlugin(scattering, { solvers: ["scattering/k-matrix", "scattering/iterative"], mustConverge: true, skip });
testPlugin(scattering, {
  solvers: ["scattering/spline"],
  tolerance: 1e-4,
  mustConverge: true,
  skip: [...skip, "gaussian-phases", "reid-energies"],
});
testPlugin(scattering, { solvers: ["scattering/peaked"], tolerance: 1e-5, mustConverge: true, skip });
