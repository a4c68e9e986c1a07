// A formula in numbers with a wider range of exponents. eˣ/(1 + eˣ)² is ∞/∞ in doubles from x = 710 on, and this is
// how it gets its value there.
import type { Operation } from "./operations";
import type { Program, Step } from "./program";

/** digits·UNIT^rank, with the digits within √UNIT of 1 unless they are 0, infinite or NaN. */
type Wide = readonly [digits: number, rank: number];

const UNIT = 2 ** 512;
const ROOT_UNIT = 2 ** 256;
const LOG_UNIT = 512 * Math.LN2;
/** Beyond this, the rounding of an exponent leaves its exponential fewer than ten digits. */
const LARGEST_EXPONENT = 2 ** 19;
const GROWING: readonly Operation[] = ["exp", "sinh", "cosh", "power"];

/** The slots of which one is not finite wherever an overflow has spoilt the result. None if there is no such danger. */
export function overflowWitnesses({ body, varies, result }: Program): number[] {
  if (!body.some(({ operation }) => GROWING.includes(operation))) return [];
  const divisors = body.filter(({ operation, b }) => operation === "divide" && varies[b]).map(({ b }) => b);
  return [...new Set([result, ...divisors])];
}

/** `values` holds the constants, and `plain` is the result in doubles, which stands if this range is too narrow too. */
export function evaluateWide(
  program: Program,
  values: readonly number[],
  variables: readonly number[],
  plain: number,
): number {
  const slots = values.map((value, slot) => wide(variables[slot] ?? value));
  for (const step of program.body) slots[step.slot] = perform(step, slots[step.a], slots[step.b], slots[step.c]);
  const result = narrow(slots[program.result]);
  return Number.isNaN(result) ? plain : result;
}

function perform({ operation, apply }: Step, a: Wide, b: Wide, c: Wide): Wide {
  switch (operation) {
    case "negate":
    case "abs":
      return [apply(a[0], 0, 0), a[1]];
    case "add":
    case "subtract": {
      const rank = a[0] === 0 ? b[1] : b[0] === 0 ? a[1] : Math.max(a[1], b[1]);
      return wide(apply(narrow([a[0], a[1] - rank]), narrow([b[0], b[1] - rank]), 0), rank);
    }
    case "multiply":
      return times(a, b);
    case "divide":
      return wide(a[0] / b[0], a[1] - b[1]);
    case "sqrt":
      return wide(Math.sqrt(a[0]) * (a[1] % 2 === 0 ? 1 : ROOT_UNIT), Math.floor(a[1] / 2));
    case "log":
      return wide(logarithm(a));
    case "exp":
      return exponential(narrow(a));
    case "integerPower":
    case "power":
      return power(a, narrow(b));
    case "select":
      return a[0] ? b : a[0] === 0 ? c : [NaN, 0];
    case "sinh":
    case "cosh":
    case "sech": {
      const x = narrow(a);
      if (!(Math.abs(x) > 300)) return wide(apply(x, 0, 0));
      const [digits, rank] = exponential(Math.abs(x));
      if (operation === "sech") return wide(2 / digits, -rank);
      return wide((operation === "sinh" && x < 0 ? -digits : digits) / 2, rank);
    }
    default:
      return wide(apply(narrow(a), narrow(b), narrow(c)));
  }
}

function wide(value: number, startRank = 0): Wide {
  if (value === 0 || !Number.isFinite(value)) return [value, 0];
  let [digits, rank] = [value, startRank];
  for (; Math.abs(digits) > ROOT_UNIT; rank++) digits /= UNIT;
  for (; Math.abs(digits) < 1 / ROOT_UNIT; rank--) digits *= UNIT;
  return [digits, rank];
}

function narrow([digits, rank]: Wide): number {
  let value = digits;
  for (let j = Math.min(Math.abs(rank), 3); j > 0; j--) value = rank > 0 ? value * UNIT : value / UNIT;
  return value;
}

function times(a: Wide, b: Wide): Wide {
  return wide(a[0] * b[0], a[1] + b[1]);
}

function logarithm([digits, rank]: Wide): number {
  return Math.log(digits) + rank * LOG_UNIT;
}

function exponential(x: number): Wide {
  if (!(Math.abs(x) > 700 && Math.abs(x) < LARGEST_EXPONENT)) return wide(Math.exp(x));
  // Halving is exact, so that exp(2x) stays the square of exp(x).
  const halvings = Math.ceil(Math.log2(Math.abs(x) / 700));
  return wholePower(wide(Math.exp(x / 2 ** halvings)), 2 ** halvings);
}

function power(base: Wide, exponent: number): Wide {
  if (Number.isInteger(exponent) && Math.abs(exponent) <= 1024) return wholePower(base, exponent);
  const plain = narrow(base) ** exponent;
  const isInRange = Math.abs(base[1]) < 2 && Math.abs(Math.log(Math.abs(plain))) < 700;
  return isInRange || !(base[0] > 0) ? wide(plain) : exponential(exponent * logarithm(base));
}

function wholePower(base: Wide, exponent: number): Wide {
  let product: Wide = [1, 0];
  for (let rest = Math.abs(exponent), square = base; rest > 0; rest >>= 1) {
    if (rest & 1) product = times(product, square);
    square = times(square, square);
  }
  return exponent < 0 ? wide(1 / product[0], -product[1]) : product;
}
