import { solve } from "eigenwave";
import { parseProblem } from "eigenwave/node";
import { expect, test } from "vitest";

const barrier = (potential, domain) => solve({ kind: "transmission", potential, domain, energies: 3 });
const jumps = ({ warnings }) => warnings.filter((warning) => warning.includes("just outside"));

test("a barrier that fills its domain gets a warning, and the wider domain gives its transmission", () => {
  expect(jumps(barrier("2*(0<=x<=1)", [0, 1]))).toEqual([
    expect.stringMatching(/taken as 2 everywhere beyond x = 0,.* gives 0 just outside/),
    expect.stringMatching(/taken as 2 everywhere beyond x = 1,.* gives 0 just outside/),
  ]);
  const wider = barrier("2*(0<=x<=1)", [-1, 2]);
  expect(wider.warnings).toEqual([]);
  expect(wider.values[0].value).toBeCloseTo(1 / (1 + Math.sin(1) ** 2 / 3), 9);
});

test.each([
  ["x < 0 ? 0 : 2 - x", [0, 1], 1],
  ["1e-20*(abs(x) <= 0.1*3)", [-0.3, 0.3], 2],
  ["(abs(x) <= 1e-9)*exp(-1e18*x^2)", [-1e-9, 1e-9], 2],
  ["2*(0<x<1)", [0, 1], 0],
  ["max(0, 1 - abs(x))", [-1, 1], 0],
  ["x", [0, 1], 0],
  ["sqrt(x)", [0, 1], 0],
  ["sqrt(abs(x))", [0, 1], 0],
  ["1 - tanh(x)^2", [-18, 18], 0],
  [{ x: [0, 1, 2, 3], y: [1, 2, 2, 1] }, [0, 3], 0],
])("%j on %j jumps at %d ends", (potential, domain, count) => {
  expect(jumps(barrier(potential, domain))).toHaveLength(count);
});

test("a JavaScript barrier is not called outside its domain", () => {
  const inside = (x) => (x >= 0 && x <= 1 ? x * (1 - x) : expect.unreachable());
  expect(jumps(barrier(inside, [0, 1]))).toEqual([]);
});

test("a number that is octal in YAML 1.1 is read as a decimal, with a warning in the result", async () => {
  const text = "kind: integral\nintegrand: 1\ndomain: [007, 0100]\n";
  const old = solve(await parseProblem(`%YAML 1.1\n---\n${text}`));
  expect(old.values[0].value).toBeCloseTo(93, 9);
  expect(old.warnings).toEqual([
    "the input, line 5: 0100 is read as 100, though in YAML 1.1 it is octal and means 64.",
  ]);
  expect(solve(await parseProblem(text)).warnings).toEqual([]);
});
