import { EigenwaveError, invalid, type Result } from "@eigenwave/core";
import { evaluateConstant } from "@eigenwave/functions";
import { evenly, visibleRange } from "@eigenwave/plot/internal";

const DEFAULT_POINTS = 1001;
const MAX_CELLS = 20_000_000;
const VISIBLE = 1e-4;

/** A column of x, and one for each level. */
export function wavefunctionsCsv(
  result: Result<"bound-states" | "sturm-liouville">,
  grid?: readonly (number | string)[],
): string {
  const { eigenfunctions, values, solver } = result;
  if (eigenfunctions === undefined) throw new EigenwaveError("unsupported", `${solver} returns no wavefunctions`);
  if (eigenfunctions.length === 0) return "x\n";
  const [from, to, count] =
    grid === undefined ? [...visibleRange(eigenfunctions, VISIBLE), DEFAULT_POINTS] : readGrid(grid);
  if (count * values.length > MAX_CELLS) throw invalid("--grid", `at most ${MAX_CELLS} numbers can be written`);
  const points = evenly(from, to, count);
  const columns = [points, ...eigenfunctions.map((wave) => wave.sample(points).values)];
  const header = ["x", ...eigenfunctions.map(({ index }) => `psi${index}`)].join(",");
  return `${header}\n${points.map((_, row) => `${columns.map((column) => column[row]).join(",")}\n`).join("")}`;
}

function readGrid(grid: readonly (number | string)[]): [number, number, number] {
  const constant = (entry: number | string): number => {
    try {
      return typeof entry === "number" ? entry : evaluateConstant(entry);
    } catch {
      return NaN;
    }
  };
  const [from, to, count] = grid.map(constant);
  if (grid.length === 3 && from < to && Number.isFinite(to - from) && Number.isInteger(count) && count >= 2)
    return [from, to, count];
  throw invalid("--grid", `must be FROM,TO,COUNT with FROM below TO and a COUNT of 2 or more, got ${grid.join(",")}`);
}
