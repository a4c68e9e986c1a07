import jsep from "jsep";
import { FunctionError } from "../errors";

const MAX_LENGTH = 20_000;
const MAX_NESTING = 200;

/** The nodes that the parser below can return: jsep's own shapes, with positions. */
export type Syntax = { position?: number; grouped?: boolean } & (
  | { type: "Literal"; value: number }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; name: string; arguments: Syntax[] }
);

/** jsep's parser class, which its type declarations leave out. */
declare class Jsep {
  constructor(text: string);
  readonly expr: string;
  index: number;
  get char(): string;
  gobbleSpaces(): void;
  gobbleExpression(): Syntax | false;
  gobbleBinaryOp(): string | false;
  gobbleToken(): Syntax | false;
  gobbleGroup(): Syntax;
  gobbleIdentifier(): Syntax & { name: string };
  gobbleNumericLiteral(): Syntax;
  gobbleTokenProperty(node: Syntax): Syntax;
  throwError(message: string): never;
}

export const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];
const BINARY_OPERATORS = ["+", "-", "*", "/", "&&", "||", ...COMPARISONS];
const FOREIGN_CHARACTER = /[^\p{L}\d_ +\-*/^()<>=!&|?:,.]/u;
const NAME_START = /[\p{L}_]/u;
const NUMBER = /(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy;

/** An error that points into a formula's text. */
export function formulaError(text: string, position: number, cause: string, advice?: string): FunctionError {
  const start = Math.max(0, position - 40);
  const end = position + 40;
  const excerpt = `${start > 0 ? "…" : ""}${text.slice(start, end).replace(/\s/g, " ")}${end < text.length ? "…" : ""}`;
  const place = `at character ${position + 1} of "${excerpt}"`;
  return new FunctionError(`${cause} ${place}${advice ? `; ${advice}` : ""}`, position);
}

/** jsep's hooks and operator tables are global. A subclass leaves other users of jsep in the process alone. */
class FormulaParser extends (jsep as unknown as { Jsep: typeof Jsep }).Jsep {
  private nesting = 0;

  /** One expression, followed by `closer` ("" for the end of the text). */
  expressionUntil(closer: string): Syntax {
    const node = this.requiredExpression();
    if (this.char !== closer) this.unexpected();
    this.index++;
    return node;
  }

  override gobbleExpression(): Syntax | false {
    this.descend();
    const node = super.gobbleExpression();
    this.nesting--;
    return node;
  }

  /** A power is part of its token, so it binds tighter than a sign on its left and groups to the right. */
  override gobbleToken(): Syntax {
    this.descend();
    this.gobbleSpaces();
    const position = this.index;
    if (this.char === "!") this.unexpected();
    let node = NAME_START.test(this.char) ? this.nameOrCall() : super.gobbleToken();
    if (!node) this.fail(this.char ? `expected a value before "${this.char}"` : "expected a value");
    node.position ??= position;
    this.gobbleSpaces();
    const operatorLength = this.char === "^" ? 1 : this.expr.startsWith("**", this.index) ? 2 : 0;
    if (operatorLength > 0) {
      this.index += operatorLength;
      node = { type: "BinaryExpression", operator: "^", left: node, right: this.gobbleToken() };
    }
    this.nesting--;
    return node;
  }

  override gobbleBinaryOp(): string | false {
    const operator = super.gobbleBinaryOp();
    if (operator && !BINARY_OPERATORS.includes(operator)) {
      this.index -= operator.length;
      this.fail(`unknown operator "${operator}"`);
    }
    return operator;
  }

  override gobbleGroup(): Syntax {
    this.index++;
    return { ...this.expressionUntil(")"), grouped: true };
  }

  override gobbleNumericLiteral(): Syntax {
    NUMBER.lastIndex = this.index;
    const digits = NUMBER.exec(this.expr)?.[0] ?? this.unexpected();
    const value = Number(digits);
    if (value === Infinity) this.fail(`the number ${digits} is too large`);
    this.index += digits.length;
    // "2d+1" could as well mean 2*d + 1, so it is not read as Fortran would.
    if (/^d[+-]?\d/i.test(this.expr.slice(this.index, this.index + 3))) {
      this.fail(`unexpected "${this.char}"`, 'write an exponent with "e" and a product with "*"');
    }
    return { type: "Literal", value };
  }

  /** Formulas have no members, indices or computed calls. */
  override gobbleTokenProperty(node: Syntax): Syntax {
    return node;
  }

  override throwError(message: string): never {
    this.fail(message === "Expected :" ? 'expected the ":" of "?"' : message.toLowerCase());
  }

  private nameOrCall(): Syntax {
    const node = this.gobbleIdentifier();
    this.gobbleSpaces();
    if (this.char !== "(") return node;
    const operands: Syntax[] = [];
    do {
      this.index++;
      operands.push(this.requiredExpression());
    } while (this.expr[this.index] === ",");
    if (this.expr[this.index] !== ")") this.unexpected();
    this.index++;
    return { type: "CallExpression", name: node.name, arguments: operands };
  }

  private requiredExpression(): Syntax {
    const node = this.gobbleExpression() || this.unexpected();
    this.gobbleSpaces();
    return node;
  }

  private descend(): void {
    if (++this.nesting > MAX_NESTING) this.fail("the formula is nested too deeply");
  }

  private unexpected(): never {
    const { char } = this;
    if (char === "") this.fail('expected ")"');
    if (NAME_START.test(char) || /[\d(]/.test(char)) this.fail("expected an operator", 'write a product with "*"');
    if (char === ",") this.fail('unexpected ","', 'write decimals with "."');
    this.fail(
      `unexpected "${char}"`,
      char === "=" ? 'give the right-hand side alone, or compare with "=="' : undefined,
    );
  }

  private fail(cause: string, advice?: string): never {
    throw formulaError(this.expr, this.index, cause, advice);
  }
}

export function parseSyntax(text: string): Syntax {
  if (typeof text !== "string") throw new FunctionError(`a formula must be a string, not ${typeof text}`);
  if (text.length > MAX_LENGTH) throw new FunctionError(`the formula is longer than ${MAX_LENGTH} characters`);
  // Typeset signs become plain ones one for one, which keeps positions.
  const plain = text
    .replace(/[−–]/g, "-")
    .replace(/[×·⋅∗]/g, "*")
    .replace(/\s/g, " ");
  if (plain.trim() === "") throw new FunctionError("the formula is empty", 0);
  const foreign = FOREIGN_CHARACTER.exec(plain);
  if (foreign) throw formulaError(text, foreign.index, `unexpected character ${JSON.stringify(foreign[0])}`);
  return new FormulaParser(plain).expressionUntil("");
}
