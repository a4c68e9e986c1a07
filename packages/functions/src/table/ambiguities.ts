// Layouts that could be read without complaint, but wrongly. Each check throws, and names the line and the cure.
import { FunctionError } from "../errors";
import { isNumber, roughValue } from "./cells";
import type { Row, Separator } from "./layout";

export interface Reading {
  readonly separator: Separator;
  /** The rows of numbers. */
  readonly rows: readonly Row[];
  /** Counted from 0. */
  readonly columns: readonly number[];
  /** The names of the columns, or none. */
  readonly header: readonly string[];
  /** True if the user chose the columns, and so has looked at the file. */
  readonly chosen: boolean;
}

const INTEGER = /^[+-]?\d+$/;

export function rejectAmbiguities(reading: Reading): void {
  rejectSplitThousands(reading);
  if (reading.separator === " ") rejectGaps(reading);
  rejectCountLine(reading);
  rejectParameterLine(reading);
  if (reading.chosen) return;
  if (reading.separator === ",") rejectSplitDecimals(reading);
  rejectRowNumbers(reading);
  rejectBlocks(reading);
  rejectSeveralPointsToALine(reading);
}

function shown({ line, text }: Row): string {
  return `line ${line} ("${text.trim()}")`;
}

/** 12,345.6 between commas, or 12 345.6 between spaces. */
function rejectSplitThousands({ separator, rows, columns, header }: Reading): void {
  if (separator !== "," && separator !== " ") return;
  const fewest = rows.reduce((least, { cells }) => Math.min(least, cells.length), header.length || Infinity);
  const isSplit = ({ cells, text }: Row, column: number): boolean =>
    /^[+-]?[1-9]\d{0,2}$/.test(cells[column]) &&
    /^\d{3}(?:[.,]\d*)?$/.test(cells[column + 1] ?? "") &&
    text.includes(cells[column] + separator + cells[column + 1]);
  const row = rows.find((row) => row.cells.length > fewest && columns.some((column) => isSplit(row, column)));
  if (row) throw new FunctionError(`${shown(row)} seems to have a thousands separator; save the table without them`);
}

/** Between spaces an empty cell leaves no trace but its width, and the later cells move up. */
function rejectGaps({ rows, columns }: Reading): void {
  const spans = ({ text }: Row): [number, number][] =>
    [...text.matchAll(/\S+/g)].map((match) => [match.index, match.index + match[0].length]);
  const lastColumn = Math.max(...columns);
  let full = rows.reduce((most, row) => (row.cells.length > most.cells.length ? row : most));
  for (const row of rows) {
    if (row.cells.length === full.cells.length) {
      full = row;
      continue;
    }
    const [own, usual] = [spans(row), spans(full)];
    const gap = own.findIndex(([start], j) => {
      const isWide = start - (own[j - 1]?.[1] ?? 0) > 1;
      return j <= lastColumn && isWide && start >= usual[j]?.[1] && own[j][1] > usual[j + 1]?.[0];
    });
    if (gap >= 0)
      throw new FunctionError(`${shown(row)} seems to have no value in column ${gap + 1}; fill it or remove the row`);
  }
}

/** "48 2" above 48 rows. */
function rejectCountLine({ rows }: Reading): void {
  const [first, ...rest] = rows;
  const isWhole = ({ cells }: Row): boolean => cells.slice(0, 2).every((cell) => INTEGER.test(cell));
  if (rest.length < 3 || !isWhole(first) || Number(first.cells[0]) !== rest.length || rest.some(isWhole)) return;
  if (isOrdered(rows, 0)) return;
  throw new FunctionError(
    `${shown(first)} seems to count the rows; start it with #, or write ${rest.length}.0 if it is a point`,
  );
}

/** A program's settings above or below its points: out of their order, and of another length. */
function rejectParameterLine({ rows, columns: [column] }: Reading): void {
  if (rows.length < 6) return;
  const inner = rows.slice(2, -2);
  const width = inner[0].cells.length;
  if (inner.some(({ cells }) => cells.length !== width) || !isOrdered(inner, column)) return;
  const strays = [...rows.slice(0, 2), ...rows.slice(-2)].filter(({ cells }) => cells.length !== width);
  if (strays.length === 0 || isOrdered(rows, column)) return;
  throw new FunctionError(`${shown(strays[0])} does not look like the other rows; start it with # if it is not data`);
}

/** R V R V, as journals print long tables: the first two columns hold only a part. */
function rejectBlocks({ columns: [x, y], header }: Reading): void {
  const again = header.findIndex(
    (name, j) => j > y && name !== "" && name === header[x] && header[j + 1] === header[y],
  );
  if (again < 0) return;
  throw new FunctionError(
    `the header repeats from column ${again + 1} on; put the blocks below each other, or pick one with "columns"`,
  );
}

/** x₁ y₁ x₂ y₂ …, as in the input of Fortran programs: the third number always lies between this x and the next. */
function rejectSeveralPointsToALine({ rows }: Reading): void {
  const full = rows.slice(0, -1);
  const liesBetween = ({ cells }: Row, i: number): boolean =>
    isNumber(cells[3]) &&
    roughValue(cells[0]) < roughValue(cells[2]) &&
    roughValue(cells[2]) < roughValue(rows[i + 1].cells[0]);
  if (full.length < 3 || !full.every(liesBetween)) return;
  throw new FunctionError(`${shown(rows[0])} seems to hold several points; put one on each line, or give "columns"`);
}

function isOrdered(rows: readonly Row[], column: number): boolean {
  const values = rows.map(({ cells }) => roughValue(cells[column]));
  return [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) > 0));
}

/** 0,5,1,25 for 0.5 and 1.25. */
function rejectSplitDecimals({ rows, header }: Reading): void {
  const isWhole = (cell: string): boolean => /^[+-]?\d+(?:[ed][+-]?\d+)?$/i.test(cell);
  const long = rows.find(({ cells }) => cells.filter(isNumber).length > Math.max(2, header.length));
  if (long === undefined || !rows.every(({ cells }) => cells.filter(isNumber).every(isWhole))) return;
  throw new FunctionError(
    `in ${shown(long)} commas may be decimal marks as well as separators; ` +
      'separate the columns by semicolons, or give "columns" if these are whole numbers',
  );
}

/** The index that pandas and R write before the data. */
function rejectRowNumbers({ rows, columns: [column], header }: Reading): void {
  if (/^[xr](?![a-z])/i.test(header[column] ?? "") || rows.length < 3) return;
  const start = Number(rows[0].cells[column]);
  const counts = rows.every(({ cells }, i) => cells[column] === String(start + i) && isNumber(cells[column + 2]));
  if (!counts || !(start === 0 || start === 1) || !isOrdered(rows, column + 1)) return;
  throw new FunctionError(
    `column ${column + 1} seems to number the rows, from line ${rows[0].line} on; ` +
      `give "columns": [${column + 2}, ${column + 3}], or [${column + 1}, ${column + 2}] if it is x`,
  );
}
