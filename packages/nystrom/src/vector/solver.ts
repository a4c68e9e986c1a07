// `nystrom/vector`: the bound-state equation in (p, cos θ) by restarted Arnoldi, after Schadow (2026).
// A check on the partial-wave equation, and far slower than `nystrom/momentum`.
import { field, invalid, type Solver } from "@eigenwave/core";
import { withCheckpoint } from "@eigenwave/core-linalg";
import { termWave } from "@eigenwave/quadrature/partial-waves";
import { countOf, measuredAgainst, requirePoints, settleLevels } from "../common/settle";
import { type Interaction, interactionOf, isCoulomb, isPartialWave } from "../momentum/interaction";
import { gaussMesh, Lattice } from "../momentum/mesh";
import { planFor } from "../momentum/plan";
import { addShortRange } from "../momentum/short-range";
import { type MeshOptions, MOMENTUM_FEATURES, meshFields, outputOf } from "../momentum/solver";
import { marginOf, tailsOf } from "../momentum/spectrum";
import type { MeshState } from "../momentum/wavefunction";
import { directionsOf } from "./kernel";
import { GridEquation } from "./levels";
import { GridPotential } from "./operator";

interface VectorOptions extends MeshOptions {
  readonly angles: number | undefined;
}

/** Of the points (p, x) with x > 0: in one automatic grid, times its levels, and in a fixed grid. */
const MAX_WORK = 4500;
const MAX_FIXED_UNKNOWNS = 14_000;

export const vector: Solver<"bound-states", VectorOptions> = {
  id: "nystrom/vector",
  kinds: ["bound-states"],
  description: "The momentum-space equation in two dimensions, without partial waves (Schadow 2026)",
  features: MOMENTUM_FEATURES,
  priority: -1,
  options: () => ({
    ...meshFields(),
    angles: field
      .integer({ min: 2, max: 512 })
      .describe("The even number of Gauss points in cos θ; 32 by default.")
      .optional(),
  }),
  supports(problem) {
    const { terms, remainder } = problem.potential;
    if (remainder !== undefined) return "it needs the potential as a list of terms";
    if (terms.some((term) => isCoulomb(term) || term.type === "linear")) return "it takes no coulomb or linear term";
    return isPartialWave(problem);
  },
  solve(problem, context) {
    const { options } = context;
    const checkpoint = (): void => context.checkpoint();
    requirePoints(options, ["scale", "cutoff", "angles"]);
    const { points, scale, cutoff, angles = 32 } = options;
    if (angles % 2 !== 0 || (points !== undefined && angles <= problem.l))
      throw invalid("options.angles", "must be even, and above l");
    if (((points ?? 0) * angles) / 2 > MAX_FIXED_UNKNOWNS) {
      throw invalid("options.points", `times angles must be at most ${2 * MAX_FIXED_UNKNOWNS}`);
    }
    return withCheckpoint(checkpoint, () => {
      const interaction = interactionOf(problem, checkpoint);
      const { layout, count, guesses } = planFor(problem, interaction, checkpoint);
      const energies = [...guesses];
      const guess = (index: number): number =>
        -Math.abs(energies[index] ?? interaction.kineticEnergy(layout.unit) / 1e3);
      const settled = settleLevels<MeshState>(problem, interaction.continuum, (fineness) => {
        const mesh = new Lattice(layout, fineness);
        // The subtraction integrates an s-wave exactly, whatever the angles.
        const directions = directionsOf(problem.l === 0 ? 6 : 2 * Math.ceil(fineness * (5 + problem.l)));
        if (mesh.size * directions.weights.length * Math.sqrt(energies.length || 1) > MAX_WORK) return undefined;
        const potential = new GridPotential(
          interaction,
          mesh,
          directions,
          subtractionOn(mesh, interaction, checkpoint),
          checkpoint,
        );
        context.countEvaluations(potential.size ** 2);
        const equation = new GridEquation(interaction, potential);
        const strengths = equation.thresholdStrengths(count);
        const bound = strengths.filter((strength) => strength > 1).length;
        const levels = Array.from({ length: bound }, (_, index) => {
          const level = equation.level(index, guess(index));
          energies[index] = level.value;
          const shares = level.vector.map((a, i) => a * a * (interaction.kineticEnergy(mesh.momenta[i]) - level.value));
          const [below, above] = tailsOf(shares, mesh);
          return { ...level, bias: below + above };
        });
        const margin =
          bound < strengths.length ? marginOf(Math.max(strengths[bound], 0.5), interaction, mesh) : undefined;
        return { levels, margin, state: (index) => levels[index] };
      });
      if (points === undefined || settled.values.length === 0) return outputOf(interaction, settled);
      const mesh = gaussMesh(points, scale ?? interaction.scales[1], cutoff);
      const equation = new GridEquation(
        interaction,
        new GridPotential(interaction, mesh, directionsOf(angles), undefined, checkpoint),
      );
      const levels = Array.from({ length: countOf(settled) }, (_, index) => equation.level(index, guess(index)));
      const values = levels.map(({ value }) => value);
      return outputOf(
        interaction,
        measuredAgainst(settled, values, (index) => levels[index]),
      );
    });
  },
};

function subtractionOn(lattice: Lattice, { terms }: Interaction, checkpoint: () => void): Float64Array {
  const matrix = new Float64Array(lattice.size ** 2);
  for (const term of terms) {
    if (term.type === "yukawa" || term.type === "gaussian")
      addShortRange(matrix, lattice, termWave(term, 0), checkpoint);
  }
  return matrix;
}
