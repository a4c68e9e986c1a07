import { fixture } from "@eigenwave/test-fixtures";
import { afterAll, describe, expect, test } from "vitest";
import { timeWorkload } from "../src/measure/workload-job";
import { timePeer } from "../src/peers";
import { findSciPy, Python } from "../src/peers/python";
import { WORKLOADS } from "../src/workloads";

const scipy = findSciPy(undefined);
const python = new Python(scipy?.python);
const limits = { timeLimit: 60_000, slice: 0 };
const errorOf = async (solver, id, size) =>
  (await timePeer({ solver, fixture: fixture(id), size }, { limits, python, startClock() {} })).error;

afterAll(() => python.close());

test("ml-matrix is measured on what it can do, and refuses the rest", async () => {
  expect(await errorOf("ml-matrix/eigen", "wilkinson-21")).toBeLessThan(1e-13);
  expect(await errorOf("ml-matrix/eigen", "nonsymmetric")).toBeLessThan(1e-12);
  await expect(errorOf("ml-matrix/eigen", "generalized")).rejects.toThrow("mass-matrix");
});

describe.skipIf(scipy === undefined)("SciPy", () => {
  test.each(["generalized", "flux-ring", "nonsymmetric"])("finds the eigenvalues of %s", async (id) => {
    expect(await errorOf("scipy/eigvals", id)).toBeLessThan(1e-12);
  });

  test("gets a box in which a sine basis converges", async () => {
    expect(await errorOf("scipy/sine-basis", "quartic", 128)).toBeLessThan(1e-11);
  });

  test("has finite differences of second order", async () => {
    const ratio =
      (await errorOf("scipy/finite-difference", "mathieu-q40", 199)) /
      (await errorOf("scipy/finite-difference", "mathieu-q40", 399));
    expect(ratio).toBeCloseTo(4, 1);
  });

  test("reports an exception, and is stopped at the time limit", async () => {
    const task = (run) => ({ variables: {}, setup: "import time", run });
    await expect(python.time(task("1/0"), limits)).rejects.toThrow("ZeroDivisionError");
    await expect(python.time(task("time.sleep(60)"), { timeLimit: 1, slice: 0 })).rejects.toThrow("ran out of time");
  });
});

test.each(WORKLOADS)("every entry of the workload $id runs at its smallest size", async ({ id, entries, sizes }) => {
  for (const { name } of entries.filter((entry) => scipy !== undefined || !("setup" in entry))) {
    const outcome = await timeWorkload({ workload: id, entry: name, size: sizes[0] }, limits, python, () => {});
    expect(outcome.milliseconds).toBeGreaterThan(0);
    expect(outcome.error ?? 0).toBeLessThan(1);
  }
});
