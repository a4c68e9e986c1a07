// Tables that lie on their side: all x on one line and all y on the next, as numpy.savetxt(file, [x, y]) writes them.
import { FunctionError } from "../errors";
import { isNumber, isWord, roughValue } from "./cells";
import { hasTwoNumbers, type Row, type Separator } from "./layout";
import { LazyList } from "./lazy-list";

export interface Transposed {
  /** One for each point. */
  readonly rows: LazyList<Row>;
  /** What stands before the numbers of each line. */
  readonly labels: string[];
  /** The lines of the file that became columns. */
  readonly lines: readonly number[];
}

/** With fewer numbers on a line, they are taken for the columns of one point. */
const FEWEST_POINTS = 4;
/** Two points with so many columns are less likely than x and y in no order. */
const FEWEST_UNORDERED = 6;

/**
 * The table turned upright, if it has at least twice as many columns as lines and the first line is in order.
 * `isChosen` is true if the user gave columns.
 */
export function transposed(
  all: LazyList<Row>,
  typical: Row,
  separator: Separator,
  isChosen: boolean,
): Transposed | undefined {
  const width = typical.cells.filter(isNumber).length;
  if (width < FEWEST_POINTS) return undefined;
  const series: Row[] = [];
  for (const row of all) {
    // A title may hold a few numbers too.
    if (!hasTwoNumbers(row.cells) || isTitle(row, width)) continue;
    if (2 * series.push(row) > width + 2) return undefined;
  }
  if (series.length > 2 && isIndex(series[0])) series.shift();
  if (series.length < 2 || 2 * series.length > width) return undefined;

  // A missing first value is no part of the label. Only between spaces may labels differ in their number of cells.
  const labelEnds = series.map(({ cells }) => cells.findIndex((cell) => /\w/.test(cell) && !isWord(cell)));
  const starts = separator === " " ? labelEnds : labelEnds.map(() => Math.min(...labelEnds));
  const values = series.map(({ cells }, k) => cells.slice(starts[k]));
  const [first, second] = series;
  if (!isMonotonic(values[0].filter(isNumber).map((cell) => roughValue(cell)))) {
    if (isChosen || series.length > 2 || width < FEWEST_UNORDERED) return undefined;
    throw new FunctionError(
      `lines ${first.line} and ${second.line} seem to hold x and y in rows, but x is not in order; ` +
        'put one point on each line, or give "columns" if these are two points',
    );
  }
  // x₁ y₁ x₂ y₂ … is not in order, so this is not a line of several points.
  const uneven = values.findIndex((cells) => cells.length !== values[0].length);
  if (uneven >= 0) {
    throw new FunctionError(
      `the table lies in rows, but line ${first.line} has ${values[0].length} values ` +
        `and line ${series[uneven].line} has ${values[uneven].length}`,
    );
  }
  const rows = new LazyList(values[0].length, (i): Row => {
    const cells = values.map((line) => line[i]);
    const text = cells.join(separator);
    return { line: i + 1, text, comment: "", original: text, cells };
  });
  const labels = series.map(({ cells }, k) =>
    cells
      .slice(0, starts[k])
      .join(" ")
      .replace(/\s*[:=]$/, "")
      .trim(),
  );
  return { rows, labels, lines: series.map(({ line }) => line) };
}

function isTitle({ cells }: Row, width: number): boolean {
  return cells.some(isWord) && 2 * cells.filter(isNumber).length <= width;
}

/** The 0, 1, 2, … that pandas writes above the rows, behind an empty corner. */
function isIndex({ cells }: Row): boolean {
  return cells.every((cell, j) => cell === (j === 0 ? "" : String(j - 1)));
}

function isMonotonic(values: readonly number[]): boolean {
  return [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) > 0));
}
