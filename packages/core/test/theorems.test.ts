import { describe, expect, test } from "vitest";
import { run } from "./harness";

const line = { kind: "bound-states", domain: ["-inf", "inf"] };
const box = { kind: "bound-states", potential: 0, domain: [0, "pi"] };

/** The result of a solver that claims these levels. */
function claim(problem, levels, error = 1e-13) {
  const states = { from: 0, to: levels.length - 1 };
  return run({ states, ...problem }, () => ({ values: levels.map((value) => ({ value, error })) }));
}

function expectDoubt(result, reason) {
  expect(result.status).toBe("inaccurate");
  expect(result.warnings[0]).toMatch(reason);
}

describe("levels that contradict a theorem", () => {
  test.each([
    ["below the least of V", { ...line, potential: "-25*sech(x)^2" }, [-26], /E0 = -26 is impossible.*below -25/],
    ["below the least of q/w", { kind: "sturm-liouville", q: "2+x", w: "1+x", domain: [0, 1] }, [0.5], /λ0.*below/],
    ["above the continuum", { ...line, potential: "-2*sech(x)^2" }, [-1, 0.5], /E1.*above/],
    ["in a constant potential", { ...line, potential: 1 }, [1], /binds nothing/],
    ["with one left out", box, [1, 9], /E1 = 9 is impossible.*above 4/],
    ["with a false one", box, [1, 2.5, 4], /E1 = 2.5 is impossible.*below 4/],
    ["twice in one well", { ...line, potential: "x^2" }, [1, 3, 3], /E1 and E2 coincide/],
    ["twice in a radial well", { ...line, domain: [0, "inf"], potential: "x^2", l: 1 }, [5, 5], /coincide/],
  ])("%s", (_, problem, levels, reason) => expectDoubt(claim(problem, levels), reason));
});

describe("right levels pass", () => {
  test.each([
    ["on the bounds", box, [1, 4, 9]],
    ["with free ends", { ...box, potential: 2, boundary: "neumann" }, [2, 3, 6]],
    ["with one free end", { ...box, boundary: { left: "neumann" } }, [0.25, 2.25]],
    ["in periodic pairs", { ...box, potential: 1, boundary: "periodic" }, [1, 5, 5, 17, 17]],
    ["bound by an end", { ...box, domain: [0, "inf"], boundary: { left: [2, 1] } }, [-4]],
    ["bound by both ends", { ...box, domain: [0, 99], boundary: { left: [2, 1], right: [-2, 1] } }, [-4, -4]],
    ["with l = −1/2", { ...line, domain: [0, "inf"], potential: "x^2", l: -0.5 }, [2, 6]],
    ["in two wells", { ...line, potential: "(abs(x)-20)^2" }, [1, 1, 3, 3]],
    ["in two smooth wells", { ...line, potential: "-2*sech(x-40)^2-2*sech(x+40)^2" }, [-1, -1]],
    ["Hermite's, above q/w", { ...line, kind: "sturm-liouville", p: "exp(-x^2)", w: "exp(-x^2)" }, [0, 2, 4]],
  ])("%s", (_, problem, levels) => expect(claim(problem, levels).status).toBe("converged"));

  test("a level may lie beyond a bound by its error", () => {
    expect(claim({ ...box, tolerance: 1e-3 }, [0.9995], 5e-4).status).toBe("converged");
  });
});

describe("labels", () => {
  const resonances = { kind: "quasibound-states", potential: "7.5*r^2*exp(-r)", between: [0, 4] };
  const labelled = (second) => ({ values: [1, second].map((value) => ({ label: "a", value, error: 0 })) });

  test("name one value each", () => {
    expectDoubt(
      run(resonances, () => labelled(2)),
      /Two values have the label a/,
    );
    const values = [1, 2].map((value) => ({ index: 0, value, error: 0 }));
    expectDoubt(
      run(resonances, () => ({ values })),
      /label E0/,
    );
  });

  test("may repeat with their value", () => expect(run(resonances, () => labelled(1)).status).toBe("converged"));
});

describe("a repeated eigenvalue takes its scale from the nearest distinct one", () => {
  const ones = { kind: "matrix-eigen", matrix: [0, 1, 2].map(() => [1, 1, 1]) };
  const ring = { ...box, potential: -4, boundary: "periodic" };

  test("of a matrix", () => {
    expect(claim(ones, [0, 1e-17, 3], 2.9e-10).status).toBe("converged");
    expect(claim(ones, [0, 1e-17, 3], 3.1e-10).status).toBe("inaccurate");
    expect(claim(ones, [0, 1e-9, 3], 1e-13).status).toBe("inaccurate");
  });

  test("of a periodic problem", () => {
    expect(claim(ring, [-4, 0, 0, 12], 3.9e-10).status).toBe("converged");
    expect(claim({ ...ring, states: { from: 1, to: 2 } }, [0, 0]).status).toBe("inaccurate");
  });
});
