import { type RealFunction, type Table, tableFunction } from "@eigenwave/functions";
import { INTERPOLATIONS } from "@eigenwave/functions/internal";
import { atField, invalid } from "../errors";
import { childPath, Field, isRecord, isText, shown } from "./field";
import { choice, integer, number, numbers, text } from "./scalars";
import { object, oneOf, pair, partOfObject } from "./structures";

const curveFields = {
  tail: object({
    limit: number().describe("The value at infinity."),
    power: number({ above: 0 }).describe("The power of 1/x."),
  })
    .describe("Continues the table as limit − C/x^power through its last point.")
    .optional(),
  interpolation: choice(INTERPOLATIONS, "interpolation").describe("The curve through the points.").optional(),
};

const column = oneOf<number | string>("a column's number or name", [
  [(value) => typeof value === "number", integer({ min: 1 })],
  [isText, text()],
]);

/** What names the points of a table in a file. */
export const tableFileFields = {
  table: text().describe("A file of columns, relative to the problem file."),
  columns: pair(column, "two columns, such as [1, 2]")
    .describe("The columns of x and y, counted from 1 or named as in the header.")
    .optional(),
};

export const CURVE_FIELD_NAMES = Object.keys(curveFields);

const pointFields = { x: numbers(), y: numbers(), ...curveFields };
const points = partOfObject(pointFields, Object.keys(tableFileFields));

/** The points of a table, as they were given. */
export const table: Field<Table> = new Field<Table>(
  { anyOf: [points.schema, object({ ...tableFileFields, ...curveFields }).schema] },
  (value, path, scope) => {
    if (isRecord(value) && value.table !== undefined) {
      const advice = "solve() reads no files: pass the problem through loadTables() or give x and y";
      throw invalid(childPath(path, "table"), `${shown(value.table)} has not been read. ${advice}`);
    }
    const given = points.read(value, path, scope);
    if (isRecord(value) && value.columns !== undefined) {
      throw invalid(childPath(path, "columns"), 'goes with a file, named in "table", and not with x and y');
    }
    return given;
  },
).titled("table");

/** The curve through a table. The scope keeps the table, for the estimate of the interpolation's effect. */
export const tableCurve = new Field<RealFunction>(table.schema, (value, path, scope) => {
  if (scope.substitution?.path === path) return scope.substitution.curve;
  const given = table.read(value, path, scope);
  scope.tables.push({ path, table: given });
  return atField(path, () => tableFunction(given));
});
