// The format of a sweep's lines.
import { createHash } from "node:crypto";
import type { Problem } from "@eigenwave/core";
import { isRecord } from "@eigenwave/core/internal";
import { unitName } from "@eigenwave/functions/internal";
import { json } from "../output/machine";
import { type Axis, valuesAt } from "./axes";

export const STATUSES = ["converged", "inaccurate", "failed"] as const;
export type Tally = Record<(typeof STATUSES)[number], number>;

export interface Plan {
  /** Every line carries it, so that a file says which sweep it belongs to. */
  readonly id: string;
  readonly problem: Problem;
  readonly axes: readonly Axis[];
  readonly solver: string | undefined;
}

export function planOf(problem: Problem, axes: readonly Axis[], solver: string | undefined): Plan {
  // The order of a file's fields, and its hint for editors, are no part of the problem.
  const canonical = (key: string, value: unknown): unknown => {
    if (ArrayBuffer.isView(value)) return Array.from(value as Float64Array);
    if (key === "$schema") return undefined;
    if (!isRecord(value)) return value;
    // Nor are the units of a table that stays as it is. Stored sweeps have ids without them.
    const fields =
      "x" in value && isRecord(value.units) && !isConverted(value.units, { ...problem })
        ? { ...value, units: undefined }
        : value;
    return Object.fromEntries(Object.entries(fields).sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  const grid = axes.map(({ name, from, to, count }) => [name, from, to, count]);
  const id = createHash("sha256")
    .update(JSON.stringify([problem, grid, solver ?? null], canonical))
    .digest("hex")
    .slice(0, 12);
  return { id, problem, axes, solver };
}

type Fields = Readonly<Record<string, unknown>>;

/** False only where a table in these units surely enters the problem with the numbers that it has. */
function isConverted(own: Fields, { units, boundary, domain }: Fields): boolean {
  return (["length", "energy"] as const).some((quantity) => {
    const [from, to] = [own, units].map((of) => (isRecord(of) ? unitName(String(of[quantity]), quantity) : undefined));
    if (from !== "degree") return from !== undefined && to !== undefined && from !== to;
    // Degrees become radians on a periodic domain of about 2π or less.
    return boundary === "periodic" && Array.isArray(domain) && !(domain[1] - domain[0] > 4 * Math.PI);
  });
}

export function lineStart({ id }: Plan, point: number): string {
  return `{"sweep":"${id}","point":${point},`;
}

export function resultLine(plan: Plan, point: number, result: object): string {
  return json({ sweep: plan.id, point, parameters: valuesAt(plan.axes, point), ...result }, 0);
}

/** In the shape of a result, so that a script can treat all lines alike. */
export function failureLine(plan: Plan, point: number, code: string, message: string): string {
  return resultLine(plan, point, { kind: plan.problem.kind, status: "failed", code, values: [], warnings: [message] });
}

export const emptyTally = (): Tally => ({ converged: 0, inaccurate: 0, failed: 0 });
