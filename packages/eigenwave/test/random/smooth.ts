// Smooth potentials with no closed form: a sum of bumps on a parabola.
import fc from "fast-check";
import { between, decades } from "../../../../tooling/testing/families";

export const bumpsOf = (height, narrowest) =>
  fc.array(
    fc.record({ height: between(-height, height), centre: between(-4, 4), width: decades(Math.log10(narrowest), 0.3) }),
    { minLength: 1, maxLength: 6 },
  );

/** `x` is the text that stands for the variable. */
export const formulaOf = (bumps, x = "x") =>
  [`${x}^2`, ...bumps.map(({ height, centre, width }) => `${height}*exp(-((${x} - ${centre})/${width})^2)`)].join(
    " + ",
  );

export const functionOf = (bumps) => (x) =>
  bumps.reduce((sum, { height, centre, width }) => sum + height * Math.exp(-(((x - centre) / width) ** 2)), x * x);

/** The levels that lie further apart than their errors allow, after `second` is mapped to the units of `first`. */
export function disagreements(first, second, factor = 1, offset = 0) {
  if (first.values.length !== second.values.length)
    return [`${first.values.length} and ${second.values.length} levels`];
  return first.values.flatMap(({ index, value, error }, n) => {
    const other = second.values[n];
    const distance = Math.abs(value - (other.value - offset) / factor);
    const allowed = error + other.error / factor + 4 * Number.EPSILON * (Math.abs(value) + Math.abs(offset / factor));
    return index === other.index && distance <= allowed
      ? []
      : [`level ${index}: ${distance} apart, ${allowed} allowed`];
  });
}
