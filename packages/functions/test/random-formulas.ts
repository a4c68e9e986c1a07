import fc from "fast-check";

const UNARY =
  "sin cos tan asin acos atan sinh cosh tanh sech exp log sqrt abs sign erf - asinh acosh atanh expm1 log1p log10 erfc floor cot coth csch heaviside".split(
    " ",
  );
const BINARY = "+ - * / + - * / ^ < <= > == != && ||".split(" ");

export const PARAMETERS = { a: 0.7, n: 3 };

/** Well-formed formulas in x, a and n, using every operation. */
export const formulas = fc.letrec<{ formula: string }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4, depthSize: "xlarge" },
    fc.constantFrom("x", "x", "x", "x", "(x-1.3)", "(2*x)", "a", "n", "2", "0.3", "(-1.5)"),
    fc.tuple(fc.constantFrom(...UNARY), tie("formula")).map(([name, u]) => `(${name}(${u}))`),
    {
      weight: 2,
      arbitrary: fc.tuple(tie("formula"), fc.constantFrom(...BINARY), tie("formula")).map((p) => `(${p.join(" ")})`),
    },
    fc.tuple(tie("formula"), fc.constantFrom(2, 3, -1, -2, 0.5, -1.5, 18)).map(([u, power]) => `(${u}^${power})`),
    fc.tuple(fc.constantFrom("min", "max"), tie("formula"), tie("formula")).map(([name, u, v]) => `${name}(${u},${v})`),
    fc.tuple(tie("formula"), tie("formula"), tie("formula")).map(([u, v, w]) => `(${u} < 0.4 ? ${v} : ${w})`),
  ),
})).formula;

/** Evenly spread, where fc.double favours the tiny and the huge. */
export const uniform = (low: number, high: number) =>
  fc.noBias(fc.integer({ min: 1, max: 999_982 })).map((i) => low + ((high - low) * i) / 999_983);
