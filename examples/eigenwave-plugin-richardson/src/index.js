import { extrapolate } from "./extrapolation.js";
import { countLevels, createMesh, findLevel, resolves } from "./mesh.js";

const FEWEST_MESHES = 4;

/** The coarsest mesh has two points to each half wave of the highest level. */
const firstSize = (/** @type {number} */ highest) => 2 ** Math.ceil(Math.log2(Math.max(32, 2 * (highest + 1))));

/** Core passes only a range of indices to a solver that has neither `all-states` nor `energy-window`. */
const rangeOf = (/** @type {{ states: unknown }} */ { states }) => /** @type {{ from: number, to: number }} */ (states);

/**
 * Adds a level's value on `mesh` to its `history` on the coarser ones, and gives their limit.
 * @param {import("./mesh.js").Mesh} mesh
 * @param {number} index
 * @param {number[]} history
 */
function refine(mesh, index, history) {
  const level = findLevel(mesh, index);
  history.push(level.value);
  if (history.length < FEWEST_MESHES) return { value: level.value, error: Infinity };
  const { value, error } = extrapolate(history);
  // Levels closer together than the mesh's own error may yet mix, which no extrapolation foresees.
  const reach = 2 * Math.abs(value - level.value);
  const isAlone = countLevels(mesh, level.value + reach) - countLevels(mesh, level.value - reach) <= 1;
  return { value, error: error + level.rounding + (isAlone ? 0 : reach) };
}

/** @type {import("@eigenwave/registry").Solver<"bound-states", { maxIntervals: number }>} */
const finiteDifference = {
  id: "richardson/finite-difference",
  kinds: ["bound-states"],
  description: "Three-point differences on halved meshes, extrapolated to zero step; for smooth potentials in a box.",
  options: (/** @type {import("@eigenwave/registry").FieldToolkit} */ field) => ({
    maxIntervals: field.integer({ min: 256, max: 2 ** 22 }).default(2 ** 13),
  }),

  supports(problem, { maxIntervals }) {
    const { potential, domain } = problem;
    if (!domain.every((end) => Number.isFinite(potential(end)))) return "the potential is singular at an end";
    const [rough] = potential.features(...domain).breakpoints;
    if (rough !== undefined) return `extrapolation needs a smooth potential, and this one breaks at x = ${rough}`;
    const { to } = rangeOf(problem);
    return firstSize(to) * 2 ** (FEWEST_MESHES - 1) <= maxIntervals || `level ${to} needs a larger maxIntervals`;
  },

  solve(problem, context) {
    const { potential, domain, tolerance, absoluteTolerance } = problem;
    const { from, to } = rangeOf(problem);
    const { landmarks } = potential.features(...domain);
    const values = Array.from({ length: to - from + 1 }, () => ({ value: 0, error: Infinity }));
    const histories = values.map(() => /** @type {number[]} */ ([]));
    let pending = [...values.keys()];
    let unseen;

    for (let size = firstSize(to); size <= context.options.maxIntervals && pending.length > 0; size *= 2) {
      const mesh = createMesh(problem, size);
      for (const place of pending) {
        context.checkpoint();
        values[place] = refine(mesh, from + place, histories[place]);
      }
      unseen = landmarks.find((x) => !resolves(mesh, potential, x));
      if (unseen !== undefined) continue;
      pending = pending.filter((i) => values[i].error > tolerance * Math.abs(values[i].value) + absoluteTolerance);
    }
    return {
      values,
      doubts: unseen === undefined ? [] : [`The mesh is too coarse for the potential near x = ${unseen}.`],
    };
  },
};

/** @type {import("@eigenwave/registry").Plugin} */
export default { name: "eigenwave-plugin-richardson", solvers: [finiteDifference] };
