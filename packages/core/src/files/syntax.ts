// The text of a problem file as plain data. Each parser is loaded only when a file needs it.
import { type EigenwaveError, invalid, messageOf } from "../errors";

export const MAX_DEPTH = 32;
const MAX_ALIASES = 100;

function syntaxError(name: string, line: number, column: number, cause: string): EigenwaveError {
  return invalid("", `${name}, line ${line}, column ${column}: ${cause}`);
}

/** The extension of `name` decides between JSON and YAML; without one, the start of the text does. */
export async function parseText(text: string, name: string): Promise<unknown> {
  if (text.trim() === "") throw invalid("", `${name} is empty`);
  const isJson = /\.jsonc?$/i.test(name) || (!/\.ya?ml$/i.test(name) && /^\s*(\{\s*["/]|\/[/*])/.test(text));
  return isJson ? parseJson(text, name) : parseYaml(text, name);
}

const JSON_FAULTS: Readonly<Record<string, string>> = {
  InvalidNumberFormat: "a malformed number",
  PropertyNameExpected: "expected a field's name in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "expected the end of the file; a file holds one problem",
  UnexpectedEndOfComment: "a comment is not closed",
  UnexpectedEndOfString: "a string is not closed",
  UnexpectedEndOfNumber: "a number is cut short",
  InvalidUnicode: "a malformed \\u escape",
  InvalidEscapeCharacter: "a malformed escape; write a backslash as \\\\, or use / in paths",
  InvalidCharacter: "a control character inside a string",
};

// JSON.parse would keep the last of two equal keys without a word, and often gives no position.
async function parseJson(text: string, name: string): Promise<unknown> {
  const { visit, printParseErrorCode } = await import("jsonc-parser");
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";

  function add(value: unknown): void {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    // Defined, not assigned, so that "__proto__" is a key like any other.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  }
  function begin(container: (typeof open)[number], line: number, column: number): void {
    add(container);
    if (open.push(container) > MAX_DEPTH)
      throw syntaxError(name, line + 1, column + 1, `nested over ${MAX_DEPTH} deep`);
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: add,
      onObjectProperty(property, _offset, _length, line, column): void {
        key = property;
        if (Object.hasOwn(open[open.length - 1], key))
          throw syntaxError(name, line + 1, column + 1, `duplicate key "${key}"`);
      },
      onError(code, offset, length, line, column): void {
        const token = JSON.stringify(text.slice(offset, offset + Math.min(length, 20)));
        const cause =
          JSON_FAULTS[printParseErrorCode(code)] ??
          `unexpected ${token}; in JSON, names and formulas (such as "inf") go in plain double quotes`;
        throw syntaxError(name, line + 1, column + 1, cause);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

const YAML_FAULTS: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: "a second document; a file holds one problem",
  BLOCK_AS_IMPLICIT_KEY: 'a ": " inside a value; check the indentation, and put a formula with a colon in quotes',
};

async function parseYaml(text: string, name: string): Promise<unknown> {
  const { isScalar, LineCounter, parseDocument, visit } = await import("yaml");
  const lineCounter = new LineCounter();
  // The core schema holds even under "%YAML 1.1", where the key `y` would mean true.
  const options = { lineCounter, schema: "core", merge: true, prettyErrors: false, logLevel: "error" } as const;
  // Text pasted from a page has no-break spaces, which YAML takes for letters.
  const source = text.replace(/\r(?!\n)/g, "\n").replace(/[\u00A0\u202F]/g, " ");
  const document = parseDocument(source, options);
  const [fault] = [...document.errors, ...document.warnings];
  if (fault !== undefined) {
    const { line, col } = lineCounter.linePos(fault.pos[0]);
    const duplicate = fault.code === "DUPLICATE_KEY" && /^["']?([^:"'\n]*)/.exec(source.slice(fault.pos[0]))?.[1];
    throw syntaxError(
      name,
      line,
      col,
      duplicate ? `duplicate key "${duplicate}"` : (YAML_FAULTS[fault.code] ?? fault.message),
    );
  }
  visit(document, {
    // In {from:0}, YAML sees one key without a value.
    Pair(_place, { key, value }): void {
      if (value !== null || !isScalar(key) || !String(key.value).includes(":")) return;
      const { line, col } = lineCounter.linePos(key.range?.[0] ?? 0);
      throw syntaxError(name, line, col, `"${key.value}" needs a space after its colon`);
    },
  });
  try {
    return document.toJS({ maxAliasCount: MAX_ALIASES });
  } catch (error) {
    throw invalid("", `${name}: ${messageOf(error)}`);
  }
}
