// What must hold for any potential, closed form or not.
import { gaussLegendre, onPanels } from "@eigenwave/quadrature";
import fc from "fast-check";
import { expect, it } from "vitest";
import { between, decades, forMembers } from "../../../../tooling/testing/families";
import { solve } from "../../src/index";
import { bumpsOf, disagreements, formulaOf, functionOf } from "./smooth";

const bumps = bumpsOf(400, 1e-3);
const tolerance = decades(-9, -3);
const boundary = fc.constantFrom("periodic", {}, { left: "neumann", right: "neumann" });

function levels(fields) {
  const result = solve({ kind: "bound-states", domain: [-5, 5], states: { from: 0, to: 14 }, ...fields });
  expect(result.status, result.warnings.join(" ")).toBe("converged");
  return result;
}

it("shifting and reflecting x leave the levels alone", () => {
  forMembers(25, { bumps, boundary, tolerance, shift: fc.integer({ min: -1000, max: 1000 }) }, (given) => {
    const { bumps, boundary, tolerance, shift } = given;
    const mirrored = { potential: formulaOf(bumps, `(${shift} - x)`), domain: [shift - 5, shift + 5] };
    const plain = levels({ potential: formulaOf(bumps), boundary, tolerance });
    expect(disagreements(plain, levels({ ...mirrored, boundary }))).toEqual([]);
  });
});

it("the levels follow the units and the zero of energy", () => {
  forMembers(
    25,
    { bumps, tolerance, length: decades(-15, 15), energy: decades(-25, 25), zero: between(-1e3, 1e3) },
    (given) => {
      const { bumps, tolerance, length, energy, zero } = given;
      const domain = ["-inf", "inf"];
      const potential = `${energy}*(${formulaOf(bumps, `(x/${length})`)} + ${zero})`;
      const scaled = levels({ potential, kinetic: energy * length * length, domain });
      expect(
        disagreements(levels({ potential: formulaOf(bumps), domain, tolerance }), scaled, energy, energy * zero),
      ).toEqual([]);
    },
  );
});

it("a formula and the same plain function agree", () => {
  forMembers(25, { bumps, boundary, tolerance }, ({ bumps, boundary, tolerance }) => {
    const sampled = levels({ potential: functionOf(bumps), boundary, tolerance });
    expect(disagreements(sampled, levels({ potential: formulaOf(bumps), boundary }))).toEqual([]);
  });
});

it("eigenfunctions are orthonormal, and level n has n nodes", () => {
  const { nodes, weights } = onPanels(
    gaussLegendre(12),
    Array.from({ length: 101 }, (_, j) => j / 10 - 5),
  );
  // Low bumps, so that no node lies where the function is below rounding.
  forMembers(10, { bumps: bumpsOf(8, 0.1) }, ({ bumps }) => {
    const samples = levels({ potential: formulaOf(bumps) }).eigenfunctions.map((wave) =>
      nodes.map((x) => wave.value(x)),
    );
    for (const [n, wave] of samples.entries()) {
      const clear = wave.filter((value) => Math.abs(value) > 1e-13);
      expect(clear.filter((value, j) => value * clear[j - 1] < 0)).toHaveLength(n);
      for (const [m, other] of samples.entries()) {
        expect(wave.reduce((sum, value, j) => sum + weights[j] * value * other[j], 0)).toBeCloseTo(m === n ? 1 : 0, 8);
      }
    }
  });
});
