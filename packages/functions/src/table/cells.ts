// Numbers as people write them.
import { FunctionError } from "../errors";

/** A cell's text, and where it stands. */
export interface Cell {
  readonly text: string;
  readonly line: number;
}

export type DecimalMark = "." | ",";

/** Also 1.5D+05, and Fortran's 1.5-105 for exponents of three digits; or 1.5×10^5. */
const EXPONENT = String.raw`(?:[edq]([+-]?\d+)|(?<=[.,]\d+)([+-]\d{3})|\s?[x×*·]\s?10\^([+-]?\d+))?`;
const UNCERTAINTY = String.raw`(?:\(\d+\))?`;

function numberPattern(decimal: DecimalMark, group: DecimalMark): RegExp {
  const whole = String.raw`[1-9]\d{0,2}(?:[${group}'’\s]\d{3})+|\d*`;
  return new RegExp(
    String.raw`^([+-]?)(?=[${decimal}]?\d)(${whole})(?:[${decimal}](\d*))?${UNCERTAINTY}${EXPONENT}$`,
    "i",
  );
}

const PATTERNS = { ".": numberPattern(".", ","), ",": numberPattern(",", ".") };
const PLAIN = /^-?\d+(?:\.\d*)?(?:[ed][+-]?\d+)?$/i;
/** The patterns are slow on a long run of digits, and no table has one. */
const LONGEST_NUMBER = 300;
const MISSING = /^(?:#.*|[+-]?(?:nan|na|n\/a|null|none|inf|infinity))$/i;

/** NaN unless the text is a number with that decimal mark. The other mark may group thousands. */
function readNumber(text: string, mark: DecimalMark): number {
  if (mark === "." && PLAIN.test(text)) return Number(text.replace(/d/i, "e"));
  const match = PATTERNS[mark].exec(text);
  if (match === null) return NaN;
  const [, sign, whole, fraction = "", ...exponents] = match;
  return Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${exponents.find(Boolean) ?? 0}`);
}

export function isNumber(text: string | undefined): boolean {
  if (text === undefined || text.length > LONGEST_NUMBER) return false;
  return PLAIN.test(text) || PATTERNS["."].test(text) || PATTERNS[","].test(text);
}

/** The value of a cell before the table's decimal mark is known: for judging layouts, never for data. */
export function roughValue(text: string): number {
  const withPoint = readNumber(text, ".");
  return Number.isNaN(withPoint) ? readNumber(text, ",") : withPoint;
}

/** True for words, but not for a damaged number or a mark for a missing one. */
export function isWord(text: string | undefined): boolean {
  return text !== undefined && /^[^\d\p{L}]*\p{L}/u.test(text) && !MISSING.test(text);
}

/** Reads a column with one decimal mark. `usualMark` settles a column that has only numbers such as 1,234. */
export function readColumn(cells: readonly Cell[], usualMark: DecimalMark | undefined): number[] {
  const withPoint = cells.map(({ text }) => readNumber(text, "."));
  if (!cells.some(({ text }) => text.includes(",")) && usualMark !== ",") {
    if (!withPoint.some(Number.isNaN)) return withPoint;
  }
  const withComma = cells.map(({ text }) => readNumber(text, ","));
  const needsComma = cells[withPoint.findIndex(Number.isNaN)];
  const needsPoint = cells[withComma.findIndex(Number.isNaN)];
  if (needsComma && needsPoint) {
    throw new FunctionError(
      `line ${needsComma.line} has a decimal comma in "${needsComma.text}", ` +
        `but line ${needsPoint.line} has a decimal point in "${needsPoint.text}"; use one of them`,
    );
  }
  const values = needsComma || (!needsPoint && usualMark === ",") ? withComma : withPoint;
  const unclear = cells.findIndex((_, i) => Math.abs(withPoint[i] - withComma[i]) > 0);
  if (unclear < 0) return values;
  // A mark groups thousands only on proof: a number with both marks, or with two groups.
  const group = values === withComma ? "." : ",";
  const isGrouped = cells.some(({ text }) => /[.,].*[.,]/.test(text));
  const doubtful = cells.find(({ text }) => text.includes(group));
  if (isGrouped || doubtful === undefined) return values;
  const { text, line } = doubtful;
  throw new FunctionError(
    `line ${line}: "${text}" may be ${readNumber(text, ".")} or ${readNumber(text, ",")}; ` +
      "save the table with one decimal mark and no thousands separators",
  );
}

/** The decimal mark that these numbers prove, if they prove one and not the other. */
export function provenMark(cells: readonly Cell[]): DecimalMark | undefined {
  const allows = (mark: DecimalMark): boolean => cells.every(({ text }) => !Number.isNaN(readNumber(text, mark)));
  const point = allows(".");
  return point === allows(",") ? undefined : point ? "." : ",";
}
