import { type Eigenfunction, EigenwaveError, type Interval, invalid, type Result } from "@eigenwave/core";
import { evaluateConstant } from "@eigenwave/functions";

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
  const [from, to, count] = grid === undefined ? [...visibleRange(eigenfunctions), DEFAULT_POINTS] : readGrid(grid);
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

function evenly(from: number, to: number, count: number): number[] {
  return Array.from({ length: count }, (_, j) => (j === count - 1 ? to : from + ((to - from) * j) / (count - 1)));
}

/** Where any of the waves is more than a small part of its peak. */
export function visibleRange(waves: readonly Eigenfunction[], fraction = VISIBLE): Interval {
  // Higher levels reach further, so the last few stand for all.
  const ranges = [waves[0], ...waves.slice(-4)].map((wave) => {
    const points = evenly(...wave.support, 2001);
    const sizes = wave.sample(points).values.map(Math.abs);
    const faint = fraction * sizes.reduce((a, b) => Math.max(a, b));
    const [first, last] = [sizes.findIndex((size) => size >= faint), sizes.findLastIndex((size) => size >= faint)];
    return [points[Math.max(first - 1, 0)], points[Math.min(last + 1, points.length - 1)]];
  });
  return [Math.min(...ranges.map(([from]) => from)), Math.max(...ranges.map(([, to]) => to))];
}
