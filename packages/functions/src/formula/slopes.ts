import type { Operation } from "./operations";

const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);

/** The derivatives of the smooth functions of one argument, given that argument and their value there. */
export const SLOPES: Partial<Record<Operation, (a: number, value: number) => number>> = {
  sin: (a) => Math.cos(a),
  cos: (a) => -Math.sin(a),
  tan: (_, value) => 1 + value * value,
  asin: (a) => 1 / Math.sqrt((1 - a) * (1 + a)),
  acos: (a) => -1 / Math.sqrt((1 - a) * (1 + a)),
  atan: (a) => 1 / (1 + a * a),
  sinh: (a) => Math.cosh(a),
  cosh: (a) => Math.sinh(a),
  tanh: (a) => 1 / Math.cosh(a) ** 2,
  sech: (a, value) => -value * Math.tanh(a),
  asinh: (a) => 1 / Math.hypot(1, a),
  acosh: (a) => 1 / Math.sqrt(a - 1) / Math.sqrt(a + 1),
  atanh: (a) => 1 / ((1 - a) * (1 + a)),
  exp: (_, value) => value,
  expm1: (a) => Math.exp(a),
  log: (a) => 1 / a,
  log10: (a) => Math.LOG10E / a,
  log1p: (a) => 1 / (1 + a),
  sqrt: (_, value) => 0.5 / value,
  erf: (a) => TWO_OVER_ROOT_PI * Math.exp(-a * a),
  erfc: (a) => -TWO_OVER_ROOT_PI * Math.exp(-a * a),
};
