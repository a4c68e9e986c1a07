import { describe, expect, test } from "vitest";
import { refine } from "../src/index";

const sizes = Array.from({ length: 14 }, (_, k) => 4 * 2 ** k);
const run = (sequence, allowance, law = {}, noise = 1e-16) =>
  refine({ sizes, approximate: (n) => [{ value: sequence(n), noise }], allowance: () => allowance, ...law })[0];

describe("refine", () => {
  test("extrapolates the orders that it sees", () => {
    const { value, error, size, outcome } = run((n) => n * Math.sin(Math.PI / n), 1e-11, { orders: [2, 4, 6, 8] });
    expect(outcome).toBe("converged");
    expect(Math.abs(value - Math.PI)).toBeLessThan(error + 1e-15);
    expect(size).toBeLessThanOrEqual(256);
  });

  test.each([0.5, 1, 1.3, 3])("stays honest where the order is %f and not 2", (order) => {
    const { value, error } = run((n) => 1 + n ** -order, 1e-6, { orders: [2, 4] });
    expect(Math.abs(value - 1)).toBeLessThanOrEqual(error);
  });

  test("is not fooled by two equal values", () => {
    const { value, error } = run((n) => 1 + (n === 16 ? 8 : n) ** -2, 1e-5);
    expect(Math.abs(value - 1)).toBeLessThanOrEqual(error);
  });

  test("stops at rounding, on a plateau, and when the sizes run out", () => {
    expect(run((n) => 1 + Math.exp(-n), 0, {}, 1e-15)).toMatchObject({ outcome: "rounding", value: 1 });
    const plateau = run((n) => 1 + 1e-6 * Math.sin(n * n), 1e-12);
    expect(plateau.outcome).toBe("plateau");
    expect(plateau.error).toBeGreaterThan(1e-7);
    expect(run((n) => 1 / n, 1e-12).outcome).toBe("exhausted");
  });

  test("settles each value by itself, and waits for one that is missing", () => {
    const [quick, late] = refine({
      sizes,
      isSwift: true,
      approximate: (n) => [{ value: 1, noise: 0 }, n < 32 ? undefined : { value: 2, noise: 0, bias: 1e-9 }],
      allowance: () => 1e-8,
    });
    expect([quick.size, late.size, late.error]).toEqual([8, 64, 1e-9]);
  });
});
