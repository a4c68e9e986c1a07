// Numbers as people write them.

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
const PLAIN = /^-?\d+(?:\.\d*)?(?:e[+-]?\d+)?$/i;
const PLAIN_WITH_COMMA = /^-?\d+,\d*(?:e[+-]?\d+)?$/i;
/** The patterns are slow on a long run of digits, and no table has one. */
const LONGEST_NUMBER = 300;
const MISSING = /^(?:#.*|[+-]?(?:nan|na|n\/a|null|none|inf|infinity))$/i;

/** NaN unless the text is a number with that decimal mark. The other mark may group thousands. */
export function readNumber(text: string, mark: DecimalMark): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  if (mark === "." && PLAIN.test(text)) return Number(text);
  if (mark === "," && PLAIN_WITH_COMMA.test(text)) return Number(text.replace(",", "."));
  const match = PATTERNS[mark].exec(text);
  if (match === null) return NaN;
  const [, sign, whole, fraction = "", ...exponents] = match;
  return Number(`${sign}0${whole.replace(/\D/g, "")}.${fraction}e${exponents.find(Boolean) ?? 0}`);
}

export function isNumber(text: string | undefined): boolean {
  if (text === undefined || text.length > LONGEST_NUMBER) return false;
  return PLAIN.test(text) || PLAIN_WITH_COMMA.test(text) || PATTERNS["."].test(text) || PATTERNS[","].test(text);
}

/** The value of a cell before the table's decimal mark is known: for judging layouts, never for data. */
export function roughValue(text = ""): number {
  const withPoint = readNumber(text, ".");
  return Number.isNaN(withPoint) ? readNumber(text, ",") : withPoint;
}

/** True for words, but not for a damaged number or a mark for a missing one. */
export function isWord(text: string | undefined): boolean {
  return text !== undefined && /^[^\d\p{L}]*\p{L}/u.test(text) && !MISSING.test(text);
}

export function hasDecimals(text = ""): boolean {
  return /\d[.,]|[.,]\d/.test(text);
}

/** A word that names its row, and cannot be a number behind a prefix or a garbled sign. */
export function isLabel(text: string): boolean {
  return isWord(text) && !hasDecimals(text) && !/=|^\P{ASCII}+[-+|]?\d/u.test(text);
}
