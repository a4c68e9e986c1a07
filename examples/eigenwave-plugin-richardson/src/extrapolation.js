/**
 * The limit of values on meshes of step h, h/2, h/4, …, whose errors are a series in h².
 * The estimate is the distance to the limits that the meshes give without the finest, and without the two finest.
 * @param {number[]} values at least three
 */
export function extrapolate(values) {
  const [older, previous, value] = [2, 1, 0].map((dropped) =>
    limit(values.slice(0, values.length - dropped).slice(-4)),
  );
  // Two limits may agree by chance, so the earlier change counts too: it shrinks by 4⁴ at best.
  return { value, error: Math.max(Math.abs(value - previous), Math.abs(previous - older) / 4 ** 4) };
}

/** @param {number[]} values */
function limit(values) {
  let column = values;
  for (let factor = 4; column.length > 1; factor *= 4) {
    const coarser = column;
    column = coarser.slice(1).map((finer, i) => finer + (finer - coarser[i]) / (factor - 1));
  }
  return column[0];
}
