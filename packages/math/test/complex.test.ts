import { expect, test } from "vitest";
import { Complex } from "../src";

const expectNear = (got, wanted) => expect(got.sub(wanted).abs()).toBeLessThan(4e-15 * Complex.from(wanted).abs());
const i = new Complex(0, 1);
const points = [0.3, -1.2].flatMap((re) => [0.7, -0.4].map((im) => new Complex(re, im)));

test("arithmetic", () => {
  const z = new Complex(3, 4);
  expect(z.mul({ re: 1, im: -2 })).toEqual(new Complex(11, -2));
  expect(z.add(1).sub(i).conj().neg()).toEqual(new Complex(-4, 3));
  expect(z.pow(3)).toEqual(new Complex(-117, 44));
  expectNear(z.pow(-2), { re: -7 / 625, im: -24 / 625 });
  expectNear(i.pow(i), Math.exp(-Math.PI / 2));
  expectNear(z.pow(0.5), { re: 2, im: 1 });
  expect(String(z.conj())).toBe("3 - 4i");
});

test.each([1e-300, 1, 1e300])("division and roots work at the scale %d", (scale) => {
  expectNear(new Complex(11, -2).mul(scale).div(new Complex(3, 4).mul(scale)), { re: 1, im: -2 });
  expectNear(new Complex(-3, 4).mul(scale).sqrt(), new Complex(1, 2).mul(Math.sqrt(scale)));
});

test("the sign of zero picks the lip of a cut", () => {
  expect(new Complex(-4, 0).sqrt()).toEqual(new Complex(0, 2));
  expect(new Complex(-4, -0).sqrt()).toEqual(new Complex(0, -2));
  expect(new Complex(-1, -0).log().im).toBe(-Math.PI);
});

test.each(points)("functions obey their definitions at %s", (z) => {
  const [up, down] = [z.mul(i).exp(), z.mul(i).neg().exp()];
  expectNear(z.sin(), up.sub(down).div(i.mul(2)));
  expectNear(z.cos(), up.add(down).div(2));
  expectNear(z.tan(), z.sin().div(z.cos()));
  expectNear(z.tanh(), z.sinh().div(z.cosh()));
  expectNear(z.log().exp(), z);
  expectNear(z.sin().asin(), z);
  expectNear(z.tan().atan(), z);
  expectNear(z.acos().add(z.asin()), Math.PI / 2);
});

test("small and large arguments keep their digits", () => {
  const tiny = new Complex(1e-20, -2e-20);
  for (const value of [tiny.asin(), tiny.atan(), tiny.tanh()]) expectNear(value, tiny);
  expect(new Complex(1, 1e-10).log().re / 5e-21).toBeCloseTo(1, 14);
  expectNear(new Complex(1000, 1).tanh(), 1);
});
