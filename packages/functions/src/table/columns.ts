// From the cells of two columns to their values, each column with one decimal mark.
import { FunctionError } from "../errors";
import { type DecimalMark, readNumber } from "./cells";
import type { Row, Separator } from "./layout";
import type { LazyList } from "./lazy-list";

interface Cell {
  readonly text: string;
  readonly line: number;
}

/** What the cells of a column tell about its decimal mark; of each sort of cell, the first. */
class MarkEvidence {
  readonly needs: Partial<Record<DecimalMark, Cell>> = {};
  readonly holds: Partial<Record<DecimalMark, Cell>> = {};
  /** A number such as 1,234 has a value with either mark. */
  private isUnclear = false;
  /** A mark groups thousands only on proof: a number with both marks, or with two groups. */
  private isGrouped = false;

  /** Returns the cell's value with a decimal point. */
  add(text: string, line: number): number {
    const withPoint = readNumber(text, ".");
    if (Number.isNaN(withPoint)) this.needs[","] ??= { text, line };
    const [hasPoint, hasComma] = [text.includes("."), text.includes(",")];
    if (hasPoint) this.holds["."] ??= { text, line };
    if (hasComma) this.holds[","] ??= { text, line };
    if (!hasComma && !hasPoint) return withPoint;
    // A mark that groups nothing is a decimal mark, and the other reading need not be tried.
    if (!/[.,]\d{3}(?!\d)/.test(text)) {
      if (hasPoint) this.needs["."] ??= { text, line };
      return withPoint;
    }
    const withComma = readNumber(text, ",");
    if (Number.isNaN(withComma)) this.needs["."] ??= { text, line };
    this.isUnclear ||= Math.abs(withPoint - withComma) > 0;
    this.isGrouped ||= /[.,].*[.,]/.test(text);
    return withPoint;
  }

  /** `usual` settles a column that has only numbers such as 1,234. */
  mark(usual: DecimalMark): DecimalMark {
    const { ".": needsPoint, ",": needsComma } = this.needs;
    if (needsComma && needsPoint) {
      throw new FunctionError(
        `line ${needsComma.line} has a decimal comma in "${needsComma.text}", ` +
          `but line ${needsPoint.line} has a decimal point in "${needsPoint.text}"; use one of them`,
      );
    }
    const mark = needsComma ? "," : needsPoint ? "." : usual;
    const doubtful = this.holds[mark === "," ? "." : ","];
    if (!this.isUnclear || this.isGrouped || doubtful === undefined) return mark;
    const { text, line } = doubtful;
    throw new FunctionError(
      `line ${line}: "${text}" may be ${readNumber(text, ".")} or ${readNumber(text, ",")}; ` +
        "save the table with one decimal mark and no thousands separators",
    );
  }
}

export function readColumns(rows: LazyList<Row>, columns: readonly number[], separator: Separator): number[][] {
  const evidence = columns.map(() => new MarkEvidence());
  const values = columns.map(() => new Array<number>(rows.length));
  const fill = (read: (text: string, line: number, j: number) => number): void => {
    for (let i = 0; i < rows.length; i++) {
      const { cells, line } = rows.at(i);
      for (let j = 0; j < columns.length; j++) values[j][i] = read(cells[columns[j]], line, j);
    }
  };
  fill((text, line, j) => evidence[j].add(text, line));
  const isNeeded = (mark: DecimalMark): boolean => evidence.some(({ needs }) => needs[mark]);
  const isSemicolonStyle = separator === ";" && !evidence.some(({ holds }) => holds["."]);
  const usual = !isNeeded(".") && (isNeeded(",") || isSemicolonStyle) ? "," : ".";
  const marks = evidence.map((column) => column.mark(usual));
  if (marks.includes(",")) fill((text, _line, j) => readNumber(text, marks[j]));
  return values;
}
