import { suggestion } from "../errors";
import { type Operation, UNARY_FUNCTIONS } from "./operations";
import { COMPARISONS, formulaError, parseSyntax, type Syntax } from "./syntax";

/** A formula's meaning, in terms of the operations alone. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string; readonly position: number }
  | { readonly kind: "apply"; readonly operation: Operation; readonly operands: readonly Expression[] };

/** Keeps the recursion over long sums well inside the stack. */
const MAX_DEPTH = 1000;

const ONE: Expression = { kind: "number", value: 1 };
/** The functions that are written in terms of the operations. Each takes as many arguments as its rule does. */
const DERIVED_FUNCTIONS = new Map<string, (a: Expression, b: Expression) => Expression>([
  ["ln", (a) => apply("log", a)],
  ["cot", (a) => apply("divide", apply("cos", a), apply("sin", a))],
  ["coth", (a) => apply("divide", ONE, apply("tanh", a))],
  ["csch", (a) => apply("divide", ONE, apply("sinh", a))],
  ["heaviside", (a) => apply("multiply", { kind: "number", value: 0.5 }, apply("add", ONE, apply("sign", a)))],
  ["mod", (a, b) => apply("subtract", a, apply("multiply", b, apply("floor", apply("divide", a, b))))],
  ["gammainc", (a, b) => apply("gammainc", a, b)],
]);
const FUNCTION_NAMES = [...Object.keys(UNARY_FUNCTIONS), ...DERIVED_FUNCTIONS.keys(), "min", "max"];
const OTHER_SPELLINGS = new Map([
  ["pow", "write a^b"],
  ["arcsin", 'write "asin"'],
  ["arccos", 'write "acos"'],
  ["arctan", 'write "atan"'],
]);
const ARITHMETIC: Record<string, Operation> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "^": "power",
  "&&": "and",
  "||": "or",
};

export function isFunctionName(name: string): boolean {
  return FUNCTION_NAMES.includes(name);
}

export function apply(operation: Operation, ...operands: Expression[]): Expression {
  return { kind: "apply", operation, operands };
}

function compare(left: Expression, operator: string, right: Expression): Expression {
  if (operator === "==") return apply("equal", left, right);
  if (operator === "!=") return apply("subtract", { kind: "number", value: 1 }, apply("equal", left, right));
  const operation = operator.endsWith("=") ? "lessOrEqual" : "less";
  return operator.startsWith("<") ? apply(operation, left, right) : apply(operation, right, left);
}

/** Joins neighbours pairwise, so that a long list makes a shallow tree. */
function join(operation: Operation, list: readonly Expression[]): Expression {
  if (list.length === 1) return list[0];
  const half = Math.ceil(list.length / 2);
  return apply(operation, join(operation, list.slice(0, half)), join(operation, list.slice(half)));
}

export function parseFormula(text: string): Expression {
  function checkDepth(node: Syntax, depth: number): void {
    if (depth <= MAX_DEPTH) return;
    throw formulaError(
      text,
      node.position ?? 0,
      `more than ${MAX_DEPTH} operations in a row`,
      "group them in brackets",
    );
  }

  function convert(node: Syntax, depth: number): Expression {
    checkDepth(node, depth);
    const child = (operand: Syntax): Expression => convert(operand, depth + 1);
    switch (node.type) {
      case "Literal":
        return { kind: "number", value: node.value };
      case "Identifier":
        return { kind: "name", name: node.name, position: node.position ?? 0 };
      case "UnaryExpression":
        return node.operator === "-" ? apply("negate", child(node.argument)) : child(node.argument);
      case "ConditionalExpression":
        return apply("select", child(node.test), child(node.consequent), child(node.alternate));
      case "CallExpression":
        return call(node.name, node.arguments.map(child), node.position ?? 0);
      case "BinaryExpression":
        if (COMPARISONS.includes(node.operator)) return comparisonChain(node, depth);
        return apply(ARITHMETIC[node.operator], convert(node.left, depth + 1), convert(node.right, depth + 1));
    }
  }

  /** 0 < x < 1 means 0 < x && x < 1. */
  function comparisonChain(root: Syntax, rootDepth: number): Expression {
    const operands: Expression[] = [];
    const operators: string[] = [];
    function collect(node: Syntax, depth: number): void {
      checkDepth(node, depth);
      if (node.type === "BinaryExpression" && COMPARISONS.includes(node.operator) && (node === root || !node.grouped)) {
        collect(node.left, depth + 1);
        operators.push(node.operator);
        collect(node.right, depth + 1);
      } else {
        operands.push(convert(node, depth));
      }
    }
    collect(root, rootDepth);
    const links = operators.map((operator, i) => compare(operands[i], operator, operands[i + 1]));
    return join("and", links);
  }

  function call(name: string, operands: Expression[], position: number): Expression {
    if (!isFunctionName(name)) {
      const product = name.length === 1 ? `write a product as ${name}*(…)` : undefined;
      const advice = OTHER_SPELLINGS.get(name) ?? product ?? suggestion(name, FUNCTION_NAMES);
      throw formulaError(text, position, `unknown function "${name}"`, advice);
    }
    if (name === "min" || name === "max") {
      if (operands.length < 2) throw formulaError(text, position, `${name} takes two or more arguments, not 1,`);
      return join(name, operands);
    }
    const derived = DERIVED_FUNCTIONS.get(name);
    const count = derived?.length ?? 1;
    if (operands.length !== count) {
      throw formulaError(
        text,
        position,
        `${name} takes ${count === 1 ? "one argument" : "two arguments"}, not ${operands.length},`,
      );
    }
    return derived ? derived(operands[0], operands[1]) : apply(name as Operation, operands[0]);
  }

  return convert(parseSyntax(text), 0);
}
