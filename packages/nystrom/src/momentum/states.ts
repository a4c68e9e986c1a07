import { invalid, type LevelParts } from "@eigenwave/core";
import type { MomentumState } from "./wavefunction";

/** The eigenfunctions of a result of `nystrom/momentum` or `nystrom/vector`, with all that they know. */
export function momentumStates({ eigenfunctions }: LevelParts): readonly MomentumState[] {
  if (eigenfunctions?.every((state): state is MomentumState => "momentum" in state)) return eigenfunctions;
  throw invalid("result", "must come from nystrom/momentum or nystrom/vector, and not be a copy");
}
