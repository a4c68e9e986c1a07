import { builtinPlugins } from "../../src/index";

export const DEFAULT = "shooting/perturbation";

const IN_MOMENTUM_SPACE = ["nystrom/momentum", "nystrom/vector"];

/** The other solvers of levels in coordinate space, as pairs of an id and a kind. */
export const RIVALS = builtinPlugins
  .flatMap(({ solvers }) => solvers)
  .filter(({ id }) => id !== DEFAULT && !IN_MOMENTUM_SPACE.includes(id))
  .flatMap(({ id, kinds }) =>
    kinds.filter((kind) => /^(bound-states|sturm-liouville)$/.test(kind)).map((kind) => [id, kind]),
  );
