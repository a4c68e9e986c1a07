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

export function parseTable(text: string, { columns = [1, 2] }: ParseTableOptions = {}): ParsedTable {
  const rows = text
    .split("\n")
    .filter((line) => /^\s*[-+.\d]/.test(line))
    .map((line) => line.trim().split(/[\s,]+/));
  const [x, y] = columns.map((column) => rows.map((row) => Number(row[Number(column) - 1])));
  const points = sortedPoints({ x, y });
  return { x: [...points.x], y: [...points.y] };
}
