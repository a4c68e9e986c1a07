import type { KindDefinition } from "../kind";
import { boundStates } from "./bound-states";
import { criticalParameter } from "./critical-parameter";
import { crossSection } from "./cross-section";
import { gapStates } from "./gap-states";
import { integral } from "./integral";
import { matrixEigen } from "./matrix-eigen";
import { phaseIntegral } from "./phase-integral";
import { phaseShifts } from "./phase-shifts";
import { quasiboundStates } from "./quasibound-states";
import { scatteringLength } from "./scattering-length";
import { sturmLiouville } from "./sturm-liouville";
import { tMatrix } from "./t-matrix";
import { transmission } from "./transmission";

/** Each also has its types in `ProblemKinds`. */
export const BUILTIN_KINDS: readonly KindDefinition[] = [
  boundStates,
  sturmLiouville,
  criticalParameter,
  quasiboundStates,
  gapStates,
  integral,
  matrixEigen,
  phaseIntegral,
  phaseShifts,
  scatteringLength,
  tMatrix,
  crossSection,
  transmission,
];
