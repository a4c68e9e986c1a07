import { expect, it } from "vitest";
import { HALF_LINE, LINE, refusalOf, schroedinger, sturm } from "./support";

it.each([
  ["sqrt(x)", [-1, 1], /is NaN at x = -0\.\d/],
  ["sqrt(10-x)", HALF_LINE, /is NaN at x = 1\d/],
  ["x^2 + sqrt(abs(x-30) - 0.001)", LINE, /is NaN at x = 30/],
  [(x) => Math.log(5 - x), HALF_LINE, /at x = \d/],
  ["x^3", LINE, /unbounded below as x → -Infinity/],
  ["-exp(x)", HALF_LINE, /unbounded below/],
  ["-log(1+x)", HALF_LINE, /unbounded below/],
  ["-1/x^2", HALF_LINE, /falls to the centre/],
  ["-0.26/x^2", [0, 1], /falls to the centre/],
  ["-1e-5/x^3", [0, 1], /falls to the centre/],
  ["1000*exp(-3*x) - 10/x^6", HALF_LINE, /falls to the centre/],
  ["-1/abs(x)", LINE, /is singular at x = 0, inside the domain/],
  ["tan(x)", [0, 3], /is singular at x = 1\.57/],
])("refuses the potential %s on %s", (potential, domain, message) => {
  expect(refusalOf(schroedinger({ potential, domain }))).toMatchObject({
    code: "invalid-problem",
    path: "potential",
    message: expect.stringMatching(message),
  });
});

it.each([
  ["-1/x", HALF_LINE],
  ["3 - 1/x", HALF_LINE],
  ["-1/(1+x^2)", LINE],
  ["x^2", LINE],
  ["0", [0, 1]],
])('refuses "all" for %s on %s', (potential, domain) => {
  expect(refusalOf(schroedinger({ potential, domain, states: "all" }))).toMatchObject({
    code: "invalid-problem",
    path: "states",
    message: expect.stringMatching(/infinitely many/),
  });
});

it.each([
  [{ p: "x" }, "p"],
  [{ p: "(x-0.3)^2" }, "p"],
  [{ w: "cos(2*x)" }, "w"],
  [{ w: "abs(x-0.3) - 0.1" }, "w"],
])("refuses %o, which is not positive", (fields, path) => {
  expect(refusalOf(sturm({ ...fields, domain: [-1, 1] }))).toMatchObject({
    code: "invalid-problem",
    path,
    message: expect.stringMatching(/must be positive/),
  });
});

it("refuses periodic conditions at a singular end", () => {
  expect(refusalOf(sturm({ p: "1-x^2", domain: [-1, 1], boundary: "periodic" })).path).toBe("boundary");
});

it("declines a potential without a limit", () => {
  expect(refusalOf(schroedinger({ potential: "sin(x)", domain: LINE })).code).toBe("unsupported");
});

it("declines more levels than it can hold", () => {
  const problem = schroedinger({ potential: "x^2", domain: LINE, states: { between: [0, 1e8] } });
  expect(refusalOf(problem).message).toMatch(/more than 1000000/);
});

it("gives up on a potential that no mesh resolves", () => {
  expect(refusalOf(schroedinger({ potential: "sin(1e9*x)", domain: [0, 1] })).code).toBe("failed");
});
