import { expect, test } from "vitest";
import { legendreP, legendreQ, sphericalBessels } from "../src";
import { legendreQDerivative, scaledSphericalBesselI } from "../src/internal";

const off = (value, exact) => Math.abs(value / exact - 1);

// Both tables are from mpmath in 60 digits, and have rows on either side of each change of method.
test.each([
  [0, 1e-14, 16.464669241238294, -49999999999999.75],
  [1, 1e-9, 9.708206519711386, -499999989.54179347],
  [1, 0.2, 0.4387371636790223, -1.528325090873542],
  [1, 0.3, 0.32397325271967603, -0.8656170073839728],
  [2, 1000000.0, 1.3333293333424762e-19, -3.9999840000457144e-25],
  [5, 0.009, 0.6208355518809581, -39.84610709732099],
  [5, 0.011, 0.5506327733212065, -30.984207105666265],
  [12, 3.0, 1.1203841005374845e-12, -3.765230512094591e-12],
  [40, 0.0001, 0.8141174017585903, -3972.0259124335685],
  [40, 0.0002, 0.556786173726306, -1712.2426743013077],
  [150, 0.01, 1.5673970900376026e-10, -1.7028060003176688e-7],
  [3, 1e30, 5.714285714285714e-122, -2.2857142857142856e-151],
])("Q_%d at 1 + %d, and its derivative", (l, excess, value, slope) => {
  expect(off(legendreQ(l, excess), value)).toBeLessThan(1e-14);
  expect(off(legendreQDerivative(l, excess), slope)).toBeLessThan(1e-12);
});

test.each([
  [0, 1e-9, 1.0, 0.999999999],
  [1, 0.001, 0.0003333333000000012, 0.00033300019991114283],
  [1, 1.0, 0.3011686789397568, 0.1353352832366127],
  [5, 4.9, 0.10092144817633121, 0.004847290693005739],
  [5, 21.0, 0.046659056622983974, 0.011502041697793468],
  [21, 10.4, 1.1757001833597226e-6, 3.974174445242658e-10],
  [21, 20.9, 0.03561276441390861, 6.731170624660497e-7],
  [30, 449.0, 0.0015812088307306526, 0.0003950254292695005],
  [30, 451.0, 0.0007776457304903286, 0.0003950859105280558],
  [100, 49.0, 1.7529738352928117e-23, 1.2925430439233974e-39],
  [100, 99.5, 0.009748617160903441, 1.1310508739418633e-23],
  [400, 390.0, 0.0005061928807557672, 6.953828892144522e-87],
  [3, 1000000.0, 9.367542274801065e-7, 4.999970000075e-7],
])("j and scaled i of order %d at %d", (l, x, j, i) => {
  expect(off(sphericalBessels(l, x, new Float64Array(l + 1)), j)).toBeLessThan(2e-14);
  expect(off(scaledSphericalBesselI(l, x), i)).toBeLessThan(1e-14);
});

test("the limits at 0, and P_l", () => {
  const values = new Float64Array(3);
  sphericalBessels(2, 0, values);
  expect([...values, scaledSphericalBesselI(0, 0), scaledSphericalBesselI(2, 0)]).toEqual([1, 0, 0, 1, 0]);
  expect(legendreQ(2, 0)).toBe(Infinity);
  expect(legendreP(3, 0.3)).toBeCloseTo((5 * 0.027 - 0.9) / 2, 15);
});
