import { createRegistry } from "@eigenwave/registry";
import { testPlugin } from "@eigenwave/testkit";
import { expect, test } from "vitest";
import plugin from "../src/index.js";

const box = { kind: "bound-states", potential: 0, domain: [0, "pi"], states: { from: 0, to: 2 } };
const exact = { uncertainty: 1e-15, relative: 1e-9, absolute: 0 };

testPlugin(plugin, {
  tolerance: 1e-8,
  mustConverge: ["empty-box", "needle", "morse-canosa-1970", "woods-saxon"],
  skip: ["mathieu-200"], // It passes, but takes as long as all the others together.
  extraFixtures: [
    { id: "empty-box", source: "Exact: (n + 1)².", problem: box, expected: [1, 4, 9], ...exact },
    {
      id: "needle",
      source: "A Pöschl-Teller well that the coarse meshes step over. Exact: -100².",
      problem: {
        ...box,
        potential: "-2e4*sech(100*(x - 1.234))^2",
        states: { from: 0, to: 0 },
        options: { maxIntervals: 2 ** 16 },
      },
      expected: [-1e4],
      ...exact,
    },
  ],
});

const registry = createRegistry([plugin]);

test("it declines a jump, and says where", () => {
  expect(() => registry.solve({ ...box, potential: "x < 1 ? 0 : 5" })).toThrow(/breaks at x = (1|0\.9999)/);
});

test("it has doubts about a spike that even its finest mesh steps over", () => {
  const { status, warnings } = registry.solve({ ...box, potential: "-1e6*exp(-((x - 1.234)/1e-6)^2)" });
  expect(status).toBe("inaccurate");
  expect(warnings[0]).toMatch(/too coarse/);
});
