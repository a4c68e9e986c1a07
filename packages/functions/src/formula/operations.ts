import { erf } from "@eigenwave/math";
import { erfc, gamma, gammainc } from "@eigenwave/math/internal";

/** The functions of one argument that a formula may call. */
export const UNARY_FUNCTIONS = {
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  sech: (a: number): number => 1 / Math.cosh(a),
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log10: Math.log10,
  log1p: Math.log1p,
  sqrt: Math.sqrt,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  erf,
  erfc,
  gamma,
};

/** aⁿ by repeated squaring, for a small integer n. */
function integerPower(a: number, n: number): number {
  let product = 1;
  for (let rest = Math.abs(n), square = a; rest > 0; rest >>= 1, square *= square) {
    if (rest & 1) product *= square;
  }
  return n < 0 ? 1 / product : product;
}

/** 1 or 0. An undefined condition stays undefined, so that it is reported instead of picking a branch. */
const truth = (a: number): number => Math.abs(Math.sign(a));

/** What each operation means on real numbers. */
export const OPERATIONS = {
  ...UNARY_FUNCTIONS,
  negate: (a: number): number => -a,
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  power: Math.pow,
  integerPower,
  gammainc,
  min: (a: number, b: number): number => Math.min(a, b),
  max: (a: number, b: number): number => Math.max(a, b),
  less: (a: number, b: number): number => (a < b ? 1 : a >= b ? 0 : NaN),
  lessOrEqual: (a: number, b: number): number => (a <= b ? 1 : a > b ? 0 : NaN),
  equal: (a: number, b: number): number => (a === b ? 1 : a < b || a > b ? 0 : NaN),
  and: (a: number, b: number): number => (a ? truth(b) : truth(a)),
  or: (a: number, b: number): number => (a === 0 ? truth(b) : truth(a)),
  select: (condition: number, a: number, b: number): number => (condition ? a : condition === 0 ? b : NaN),
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof OPERATIONS;

const STEPWISE = ["sign", "floor", "less", "lessOrEqual", "equal", "and", "or"] as const;

/** True for the operations that are constant between their jumps. */
export function isStepwise(operation: Operation): operation is (typeof STEPWISE)[number] {
  return (STEPWISE as readonly Operation[]).includes(operation);
}
