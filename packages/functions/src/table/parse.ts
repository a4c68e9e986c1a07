import { FunctionError } from "../errors";
import { rejectAmbiguities } from "./ambiguities";
import { isNumber, isWord, provenMark, readColumn } from "./cells";
import { columnNamed, headerCandidates } from "./header";
import { detectLayout, type Row } from "./layout";
import { sortedPoints } from "./table";

export interface ParseTableOptions {
  /** The columns of x and y, counted from 1 or named as in the header. By default the first two. */
  readonly columns?: readonly (number | string)[] | undefined;
}

/** The points of a table file, with x rising. */
export interface ParsedTable {
  readonly x: number[];
  readonly y: number[];
}

/** Reads two columns of numbers. Whatever could be read in two ways is an error that names the line. */
export function parseTable(text: string, { columns: chosen }: ParseTableOptions = {}): ParsedTable {
  const { separator, rows: allRows } = detectLayout(text);
  const numeric = allRows.filter(({ cells }) => cells.filter(isNumber).length >= 2);
  if (numeric.length === 0) throw noNumbers(allRows);
  const typical = numeric[numeric.length >> 1];
  const width = typical.cells.length;
  const top = numeric.find(({ cells }) => cells.every((cell, j) => !(isWord(cell) && isNumber(typical.cells[j]))));
  const headers = headerCandidates(allRows.slice(0, (top ?? typical).line - 1), separator, width);

  // A spreadsheet's data need not start in its first column.
  const margin = numeric.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  const columns = checkedColumns(chosen ?? [margin + 1, margin + 2]).map((column) =>
    typeof column === "string" ? columnNamed(column, headers, separator, width) : column - 1,
  );
  if (columns[0] === columns[1]) throw new FunctionError(`x and y cannot both be column ${columns[0] + 1}`);

  const rows = dataRows(allRows, columns, typical);
  rejectAmbiguities({ separator, rows, columns, header: headers[0] ?? [], chosen: chosen !== undefined });
  const cells = columns.map((column) => rows.map(({ cells, line }) => ({ text: cells[column], line })));
  const isSemicolonStyle = separator === ";" && !cells.flat().some((cell) => cell.text.includes("."));
  const usualMark = provenMark(cells.flat()) ?? (isSemicolonStyle ? "," : undefined);
  const [x, y] = cells.map((column) => readColumn(column, usualMark));
  const points = sortedPoints({ x, y }, (row) => `line ${rows[row].line}`);
  return { x: Array.from(points.x), y: Array.from(points.y) };
}

function checkedColumns(columns: readonly (number | string)[]): readonly (number | string)[] {
  const isColumn = (column: number | string): boolean =>
    typeof column === "string" || (Number.isInteger(column) && column >= 1);
  if (columns.length === 2 && columns.every(isColumn)) return columns;
  throw new FunctionError(`columns must be two names or numbers counted from 1, but are ${JSON.stringify(columns)}`);
}

/** The rows with numbers in both columns. Text may stand above and below them, but no row is dropped unsaid. */
function dataRows(rows: readonly Row[], columns: readonly number[], typical: Row): Row[] {
  const isData = ({ cells }: Row): boolean => columns.every((column) => isNumber(cells[column]));
  // "Table 2 1971" has numbers in columns 2 and 3, but is no row of this table.
  const isTitle = ({ cells }: Row): boolean => isWord(cells[0]) && isNumber(typical.cells[0]);
  const data = rows.filter((row) => isData(row) && !isTitle(row));
  if (data.length === 0) throw notANumber(typical, columns);
  const [first, last] = [data[0].line, data[data.length - 1].line];
  const above = new Set(rows.slice(0, first - 1).map(({ text }) => text.trim()));

  for (const row of rows) {
    const { cells, line, text } = row;
    if ((isData(row) && !isTitle(row)) || isFiller(row)) continue;
    const picked = columns.map((column) => cells[column]);
    if (line > first && line < last) {
      // A header repeated on each page is harmless; other text may start another curve.
      if (above.has(text.trim()) && !picked.some(isNumber)) continue;
      if (!isTitle(row) && cells.some(isNumber)) throw notANumber(row, columns);
      throw new FunctionError(
        `line ${line} ("${excerpt(text)}") interrupts the numbers; start it with # if it is a comment, and keep one table to a file`,
      );
    }
    const isCount = line < first && cells.length === 1 && cells[0] === String(data.length);
    if (isCount || !isDamagedRow(row, picked, line > last)) continue;
    throw notANumber(row, columns, "; start the line with # if it is not data");
  }
  return data;
}

/** Blank, a rule such as ----- or \hline, or words behind a rarer comment sign. */
function isFiller({ text }: Row): boolean {
  return /^[\s\-=_*+|:;,."~]*$/.test(text) || /^\s*(?:\\[a-z]+\s*$|[;*@]+\s*\p{L}[^;]*$)/u.test(text);
}

/** Tells a first or last row with a fault from titles and notes such as "mass 0.906" and "48 points". */
function isDamagedRow({ text, cells }: Row, [x, y]: readonly (string | undefined)[], isBelow: boolean): boolean {
  const hasDecimals = (cell = ""): boolean => /\d[.,]|[.,]\d/.test(cell);
  if (isNumber(x) && isNumber(y)) return hasDecimals(x) || hasDecimals(y);
  if (isNumber(x))
    return !isWord(y) || hasDecimals(y) || (isBelow && cells.length === 2) || (hasDecimals(x) && x === cells[0]);
  if (isNumber(y)) return !isWord(x) || hasDecimals(x);
  // Numbers that have run together, or that have another separator.
  const isDate = /^\W*\d{1,4}([-./])\d{1,2}\1\d{1,4}(?![\d.])/.test(text);
  return /^[-+.,;\s\ded]+$/i.test(text) && /\d/.test(text) && !isDate;
}

function notANumber({ cells, line, text }: Row, columns: readonly number[], advice = ""): FunctionError {
  const column = columns.find((candidate) => !isNumber(cells[candidate])) ?? 0;
  const fault = cells[column]
    ? `: "${excerpt(cells[column])}" in column ${column + 1} is not a number`
    : ` ("${excerpt(text)}") has no value in column ${column + 1}`;
  return new FunctionError(`line ${line}${fault}${advice}`);
}

function noNumbers(rows: readonly Row[]): FunctionError {
  const filled = rows.filter((row) => !isFiller(row));
  if (filled.length === 0) return new FunctionError("the table has no rows");
  const { line, text } = filled[filled.length >> 1];
  return new FunctionError(`no line has two columns of numbers; line ${line}, for one, is "${excerpt(text)}"`);
}

function excerpt(text: string): string {
  const trimmed = text.trim();
  return trimmed.length > 60 ? `${trimmed.slice(0, 60)}…` : trimmed;
}
