import { afterAll, expect, test, vi } from "vitest";
import { backwardError, random } from "./helpers";

/** The solver with a workspace of its own. */
async function freshLibrary() {
  vi.resetModules();
  return { ...(await import("../src/factor/lu")), ...(await import("../src/kernels/workspace")) };
}

// The next file must not inherit a crippled workspace.
afterAll(() => vi.resetModules());

test("WebAssembly is compiled at the first call, and its memory serves the later ones", async () => {
  const made = { Module: 0, Memory: 0 };
  const counted = (name) =>
    new Proxy(WebAssembly[name], {
      construct(Class, parameters) {
        made[name]++;
        return new Class(...parameters);
      },
    });
  vi.stubGlobal("WebAssembly", {
    Instance: WebAssembly.Instance,
    Module: counted("Module"),
    Memory: counted("Memory"),
  });
  const { lu } = await freshLibrary();
  expect(made).toEqual({ Module: 0, Memory: 0 });
  const [a, b] = [random(400, 400, 1), random(400, 1, 2)];
  lu(a).solve(b);
  const { Memory } = made;
  for (let call = 0; call < 5; call++) lu(a).solve(b);
  expect(made).toEqual({ Module: 1, Memory });
});

test("without WebAssembly the scalar kernels take over", async () => {
  vi.stubGlobal("WebAssembly", undefined);
  const { lu, useKernels } = await freshLibrary();
  const [a, b] = [random(40, 40, 1), random(40, 1, 2)];
  expect(backwardError(a, lu(a).solve(b), b)).toBeLessThan(Number.EPSILON);
  expect(useKernels("simd")).toBe("scalar");
});

test("a call from inside another may move the heap", async () => {
  const { lu, withCheckpoint } = await freshLibrary();
  const [a, b, large] = [random(220, 220, 1), random(220, 1, 2), random(420, 420, 3)];
  let calls = 0;
  const factors = withCheckpoint(
    () => calls++ === 0 && lu(large),
    () => lu(a),
  );
  expect(calls).toBeGreaterThan(0);
  expect(backwardError(a, factors.solve(b), b)).toBeLessThan(Number.EPSILON);
});
