import type { KindDefinition } from "../kind";
import { boundStates } from "./bound-states";
import { integral } from "./integral";
import { matrixEigen } from "./matrix-eigen";
import { phaseIntegral } from "./phase-integral";
import { sturmLiouville } from "./sturm-liouville";

/** Each also has its types in `ProblemKinds`. */
export const BUILTIN_KINDS: readonly KindDefinition[] = [
  boundStates,
  sturmLiouville,
  integral,
  matrixEigen,
  phaseIntegral,
];
