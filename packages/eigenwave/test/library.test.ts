import { solve } from "eigenwave";
import { expect, test } from "vitest";

const oscillator = { kind: "bound-states", potential: "x^2", domain: ["-inf", "inf"] };

test("solve gives the lowest ten levels and their wavefunctions", () => {
  const { status, values, eigenfunctions } = solve(oscillator);
  expect(status).toBe("converged");
  expect(values.map(({ value }) => value)).toEqual(
    [1, 3, 5, 7, 9, 11, 13, 15, 17, 19].map((level) => expect.closeTo(level, 8)),
  );
  expect(eigenfunctions[0].value(0)).toBeCloseTo(Math.PI ** -0.25, 8);
});

test("what it throws has a code and a path", () => {
  const fault = expect.objectContaining({ code: "invalid-problem", path: "potential" });
  expect(() => solve({ ...oscillator, potential: "x^" })).toThrow(fault);
});
