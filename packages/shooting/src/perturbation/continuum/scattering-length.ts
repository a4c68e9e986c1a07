// The scattering length: where the tangent to the zero-energy solution meets the axis. With a(t) for the potential
// cut off at t, a′ = Q·(t − a)², which gives the tail beyond the mesh to first order.
import type { ResolvedScatteringLength, SolverContext, SolverValue } from "@eigenwave/core";
import type { Sample, Survey } from "@eigenwave/core/survey";
import { Complex } from "@eigenwave/math";
import { FINEST_MESH } from "../refinement";
import { tailMoment } from "./far-field";
import { inwardSamples, radialMesh, regularSolution, shortRangeSurveys } from "./radial";

export function scatteringLength(
  problem: ResolvedScatteringLength,
  meshTolerance: number,
  context: SolverContext,
): SolverValue {
  const surveys = shortRangeSurveys(problem, 0);
  const { speed } = surveys[0].profile.lowest;
  const guess = surveys.reduce((sum, survey) => sum + roughLength(survey), 0);
  // Further out there is less to neglect, but more is lost to rounding; so that is never left to the mesh's tolerance.
  const allowed = Math.max(Math.min(problem.tolerance / 20, 1e4 * meshTolerance), 1e-15) * guess;
  const radius = Math.max(...surveys.map((survey) => firstOrderRadius(survey, allowed)));
  const tolerance = Math.max(meshTolerance * Math.min(guess / (radius * speed), 1), FINEST_MESH);
  const request = { radius, lowestEnergy: 0, highestEnergy: 0, tolerance, checkpoint: () => context.checkpoint() };
  const radial = radialMesh(surveys, request);
  const { value, slope, flaw } = regularSolution(radial, 0, radial.cells.length);
  const length = new Complex(radius * speed).sub(value.div(slope));

  const [m0, m1, m2] = [0, 1, 2].map((power) => tailMoment(surveys, radius, power));
  const tail = m2.value.add(length.mul(length.mul(m0.value).sub(m1.value.mul(2))));
  const size = length.abs();
  const [a0, a1, a2] = [0, 1, 2].map((power) =>
    surveys.reduce((sum, survey) => sum + absoluteMoment(survey, radius, power), 0),
  );
  const secondOrder = 2 * (a1 + size * a0) * (a2 + size * (2 * a1 + size * a0));
  const quadrature = m2.error + size * (2 * m1.error + size * m0.error);
  const error = flaw / slope.abs() ** 2 + 2 * Number.EPSILON * (radius * speed + size) + secondOrder + quadrature;
  const total = length.add(tail).div(speed);
  return { value: total.re, imag: problem.potential.imaginary && total.im, error: error / speed };
}

/** Bounds ∫ |Q|·t^power dt beyond a radius, by the samples. */
function absoluteMoment(survey: Survey, radius: number, power: number): number {
  const samples = inwardSamples(survey);
  let sum = 0;
  for (let j = 1; j < samples.length && samples[j - 1].x > radius; j++) {
    const [inner, outer] = [samples[j], samples[j - 1]].map(
      ({ potential, x, speed }) => Math.abs(potential) * (x * speed) ** power,
    );
    sum += Math.max(inner, outer) * samples[j].step;
  }
  return sum;
}

/** |Q|·t², which tells how much a place can bend a wave of zero energy. */
function strengthAt({ potential, x, speed }: Sample): number {
  return Math.abs(potential) * (x * speed) ** 2;
}

/** The Born length of a weak potential, and the range of a strong one. */
function roughLength({ profile }: Survey): number {
  return profile.samples.reduce((sum, sample) => sum + sample.step / (1 + 1 / strengthAt(sample)), 0);
}

/** The nearest radius beyond which second order changes the length by less than `allowed`. */
function firstOrderRadius(survey: Survey, allowed: number): number {
  const samples = inwardSamples(survey);
  const strengths = samples.map(strengthAt);
  if (strengths.every((strength) => strength === 0)) return survey.reach[0] + 1;
  let first = 0;
  let second = 0;
  for (let j = 1; j < samples.length; j++) {
    const { x, speed, step } = samples[j];
    const piece = Math.max(strengths[j], strengths[j - 1]) * step;
    second += piece;
    first += piece / (x * speed);
    if (first > 1e-3 || first * second > allowed) return samples[j - 1].x;
  }
  return samples[samples.length - 1].x;
}
