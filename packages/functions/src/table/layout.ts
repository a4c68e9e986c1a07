// From text to rows of cells: comments, and which character separates the columns.
import { isNumber } from "./cells";

export type Separator = ";" | "|" | "&" | "\t" | "," | " ";

export interface Line {
  /** Counted from 1. */
  readonly line: number;
  /** Without its comment. */
  readonly text: string;
  readonly comment: string;
}

export interface Row extends Line {
  readonly cells: readonly string[];
}

export interface Layout {
  readonly separator: Separator;
  readonly rows: readonly Row[];
}

/** The first that gives rows of numbers wins. Spaces precede commas, or "1,5 2,5" would have three columns. */
const SEPARATORS: readonly Separator[] = [";", "|", "&", "\t", " ", ","];
/** A spreadsheet's #N/A and #DIV/0! start no comment, and nor does anything in quotes. */
const QUOTED_OR_COMMENT = /"[^"]*"|(#(?!N\/A|[A-Z/0]+[!?])|(?<![A-Z]|\/0)!|(?<!\d)%|\/\/)/g;
const SAMPLE_SIZE = 400;

export function detectLayout(text: string): Layout {
  const lines = splitLines(text);
  const filled = lines.filter((line) => /\d/.test(line.text));
  const stride = Math.ceil(filled.length / SAMPLE_SIZE);
  const sample = filled.filter((_, i) => i % stride === 0);
  const readings = SEPARATORS.map((separator) =>
    sample.map((line) => splitCells(line.text, separator)).filter((cells) => cells.filter(isNumber).length >= 2),
  );
  const most = Math.max(...readings.map((rows) => rows.length));
  const fits = (separator: Separator, i: number): boolean => {
    if (2 * readings[i].length <= most) return false;
    // In "1, 2, 3 4" and in "1 , 2" the comma separates.
    if (separator === " " || separator === "\t") {
      const commas = readings[i].filter((cells) =>
        cells.some((cell, j) => j < 2 && /^,|^[-+.\d]+,/.test(cell) && !isNumber(cell)),
      );
      if (2 * commas.length > readings[i].length) return false;
    }
    return separator !== "\t" || !tabsOnlyAlign(sample);
  };
  const separator = SEPARATORS.find(fits) ?? " ";
  return { separator, rows: lines.map((line) => ({ ...line, cells: splitCells(line.text, separator) })) };
}

/** True if tabs are mere white space, and not the walls of cells that may be empty or hold spaces. */
function tabsOnlyAlign(lines: readonly Line[]): boolean {
  const rows = lines.filter(({ text }) => splitCells(text, " ").filter(isNumber).length >= 2);
  const filled = new Set(rows.map(({ text }) => splitCells(text, " ").length));
  const hasBareSpace = rows.every(({ text }) => splitCells(text, "\t").some((cell) => /[.,]\d* +[-+.\d]/.test(cell)));
  const isGrouped = rows.some(
    ({ text }) => /(?:^|\t)-?\d{1,3} \d{3}(?:[.,]\d+)?(?:\t|$)/.test(text) && text.includes("\t"),
  );
  return (filled.size === 1 && !isGrouped) || hasBareSpace;
}

function splitLines(text: string): Line[] {
  const plain = text
    .replace(/[\uFEFF\u200B-\u200F]/g, "")
    .replaceAll("\x1A", "")
    .replace(/[−‐‑‒–]/g, "-")
    // A no-break or thin space groups digits where it stands before three of them, and is a space elsewhere.
    .replace(/(?<=(?<![.,\d])\d{1,3})[\u00A0\u2009\u202F](?=\d{3}(?!\d))/g, "'")
    .replace(/[\u00A0\u2000-\u200A\u202F\u3000]/g, " ");
  return plain.split(/\r*\n|\r/).map((whole, i) => {
    const start = commentStart(whole);
    return { line: i + 1, text: whole.slice(0, start), comment: whole.slice(start).replace(/^[#!%/]+/, "") };
  });
}

function commentStart(text: string): number {
  if (!/[#!%/]/.test(text)) return text.length;
  if (/^\s*(?:#(?!N\/A|[A-Z/0]+[!?])|[!%])/.test(text)) return text.search(/\S/);
  for (const match of text.matchAll(QUOTED_OR_COMMENT)) if (match[1] !== undefined) return match.index;
  return text.length;
}

const CELL_PATTERNS = new Map(
  SEPARATORS.map((mark) => [
    mark,
    new RegExp(`(?<=^|[${mark}])(?: *"(?:[^"]|"")*" *(?=[${mark}]|$)|[^${mark}]*)`, "g"),
  ]),
);

/** Without quotes, surrounding spaces, and empty cells at the end. */
export function splitCells(text: string, separator: Separator): string[] {
  // Rows of MATLAB end in a semicolon, and those of LaTeX in two backslashes. Markdown's start with a bar.
  const row = text.replace(/(?:;|\\\\(?:\s*\\hline)?)\s*$/, "").replace(/^\s*\|/, "");
  let parts: readonly string[];
  if (separator === " ") parts = row.match(/"[^"]*"(?=\s|$)|\S+/g) ?? [];
  else if (row.includes('"')) parts = row.match(CELL_PATTERNS.get(separator) as RegExp) ?? [];
  else parts = row.split(separator);
  const cells = parts.map((part) =>
    part
      .trim()
      .replace(/^=?"(.*)"$|^'(.*?)'?$/, "$1$2")
      .trim(),
  );
  while (cells.at(-1) === "") cells.pop();
  return cells;
}
