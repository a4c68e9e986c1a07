import type { Fixture } from "@eigenwave/test-fixtures";
import { type Measurement, measure, resultFaults } from "@eigenwave/testkit/measure";
import type { Registry, ResultBase } from "eigenwave";
import type { Outcome } from "../results";
import type { Job, Limits } from "./protocol";
import { fastest, stored } from "./timing";

/** As in the testkit: how far a true error may exceed the tolerance. */
const LEEWAY = 3;

export function timeSolver(registry: Registry, job: Job & { type: "solve" }, { timeLimit, slice }: Limits): Outcome {
  const { solver, tolerance } = job;
  const problem = { ...job.fixture.problem, tolerance };
  const fixture = { ...job.fixture, problem };
  // Only the first run watches the clock, which costs time.
  const { milliseconds, runs, output } = fastest(
    (isFirst): ResultBase => registry.solve(problem, isFirst ? { solver, timeLimit } : { solver }),
    slice,
  );
  const measured = measure(output, fixture);
  const fault = output.status === "converged" ? faultOf(output, measured, fixture, tolerance) : undefined;
  return {
    status: output.status,
    milliseconds: stored(milliseconds),
    evaluations: output.stats.evaluations,
    error: stored(measured.error),
    claimedError: stored(measured.claimedError),
    runs,
    underestimate: stored(measured.underestimate),
    wrong: fault === undefined ? undefined : true,
    message: output.status === "converged" ? fault : (measured.mismatch ?? output.warnings[0]),
  };
}

/** Why a converged result is wrong, if it is. An estimate that is too small counts once the tolerance is missed too. */
function faultOf(result: ResultBase, measured: Measurement, fixture: Fixture, tolerance: number): string | undefined {
  const allowance = Number(fixture.problem.absoluteTolerance) || 0;
  const missesTolerance = measured.values.some(({ error, scale, resolution }, position) => {
    const { interpolationError = 0 } = result.values[position];
    return error > LEEWAY * (tolerance * scale + allowance + interpolationError) + resolution + fixture.absolute;
  });
  const faults = resultFaults(result, measured, fixture, false);
  return faults.find((fault) => missesTolerance || !fault.startsWith("errors:"))?.replace(/^\w+: /, "");
}
