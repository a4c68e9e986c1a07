import { isEigenwaveError, type Problem, type ResultBase } from "@eigenwave/core";
import { measure } from "../measure";
import type { Generated, Pole } from "./family";

/** The relative accuracy of a generated answer: a closed form of some tens of operations, or a root of one. */
const ROUNDING = 1e-13;
/** Roots this close are one pole that was found twice: far above rounding, and far below any spacing. */
const SAME_POLE = 1e-9;

export interface Verdict {
  /**
   * `declined`: not called converged. `wrong`: called converged, but a value is missing, spurious or outside the
   * tolerance. `understated`: within the tolerance, but outside its reported error.
   */
  readonly outcome: "right" | "declined" | "understated" | "wrong";
  readonly reason?: string;
}

/** The expected values, and each further true pole that the result lists, once. */
function expectedOf({ values }: ResultBase, { expected, magnitude, poleNear }: Generated): Generated["expected"] {
  if (poleNear === undefined) return expected;
  const poles = [...expected] as Pole[];
  for (const { value, imag = 0 } of values) {
    const pole = poleNear(value, imag);
    const isNew = pole && poles.every(([re, im]) => Math.hypot(re - pole[0], im - pole[1]) > SAME_POLE * magnitude);
    if (isNew) poles.push(pole);
  }
  return poles.sort(([a], [b]) => a - b);
}

/** Solves a generated problem and compares the result with its answer. An error that is not the library's own passes on. */
export function verdictOn(generated: Generated, solve: (problem: Problem) => ResultBase): Verdict {
  const { problem, magnitude } = generated;
  let result: ResultBase;
  try {
    result = solve(problem);
  } catch (error) {
    if (!isEigenwaveError(error)) throw error;
    return { outcome: "declined", reason: `${error.code}: ${error.message}` };
  }
  if (result.status !== "converged") return { outcome: "declined", reason: `inaccurate: ${result.warnings.join(" ")}` };

  const expected = expectedOf(result, generated);
  const fixture = { id: "", source: "", problem, expected, uncertainty: ROUNDING, relative: 0, absolute: 0 };
  const { mismatch, values } = measure(result, fixture);
  if (mismatch !== undefined) return { outcome: "wrong", reason: mismatch };
  const misses = values.flatMap(({ error, claimedError, scale }, place): Verdict[] => {
    const rounding = ROUNDING * Math.max(magnitude, Math.hypot(...[expected[place]].flat()));
    if (error <= claimedError + rounding) return [];
    const { label, value } = result.values[place];
    const reason = `${label} = ${value} is off by ${error.toExponential(1)}, but claims ${claimedError.toExponential(1)}`;
    return [{ outcome: error <= Number(problem.tolerance) * scale ? "understated" : "wrong", reason }];
  });
  return misses.find(({ outcome }) => outcome === "wrong") ?? misses[0] ?? { outcome: "right" };
}
