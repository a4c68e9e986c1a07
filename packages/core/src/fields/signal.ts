// A signal: values at the middles of equal cells, from a formula or from a table.
import type { Interval, RealFunction, Table } from "@eigenwave/functions";
import { invalid } from "../errors";
import { isFiniteDomain, resolveDomain, shownInterval } from "./domain";
import { Field, isRecord } from "./field";
import { realFunction } from "./functions";
import type { Scope } from "./scope";
import { table } from "./table";

export interface SampledSignal {
  /** The values at the middles of equal cells that fill `domain`. */
  readonly samples: Float64Array;
  readonly domain: Interval;
}

export interface SignalSource {
  readonly table: Table | undefined;
  /** On demand: a long record needs no curve through its points. */
  curve(): RealFunction;
}

/** How far, in steps, a point may lie from its place: without a word, at all, and if its printed digits explain it. */
const SLIP = { silent: 1e-6, accepted: 1e-3, printed: 0.05 };

const anyFunction = realFunction();

export const signal = new Field<SignalSource>(anyFunction.schema, (value, path, scope) => ({
  table: isRecord(value) ? table.read(value, path, scope) : undefined,
  curve: () => anyFunction.read(value, path, scope),
}));

export function resolveSignal(
  source: SignalSource,
  domain: Interval | undefined,
  count: number | undefined,
  { warnings }: Scope,
): SampledSignal {
  if (source.table === undefined) return sampled(source.curve(), domain, count);
  const { x, y } = inOrder(source.table);
  const { step, slip, at } = spacingOf(x);
  const isEven = slip <= SLIP.accepted || (slip <= SLIP.printed && isRoundedBy(at, slip * step));
  const unevenness = `x = ${at} lies ${slip.toPrecision(2)} steps from its place on an even grid`;
  if (!isEven) {
    if (count === undefined) {
      throw invalid("signal", `the table is unevenly spaced: ${unevenness}; give "samples" to have it resampled`);
    }
    warnings.push(`The table of signal is unevenly spaced, so it was interpolated and resampled at ${count} points.`);
    return sampled(source.curve(), domain, count);
  }
  for (const name of ["tail", "wall", "interpolation"] as const) {
    if (source.table[name] === undefined) continue;
    throw invalid(`signal.${name}`, "does not apply: even samples stand for a band-limited signal, zero beyond them");
  }
  if (slip > SLIP.silent) warnings.push(`The table of signal is taken as evenly spaced, although ${unevenness}.`);
  const record = { samples: y, domain: [x[0] - step / 2, x[x.length - 1] + step / 2] as const };
  const part = domain === undefined ? record : cut(record, domain, warnings);
  if (count !== undefined && count !== part.samples.length) {
    warnings.push(`"samples" is not used: the table brings its own ${part.samples.length}.`);
  }
  return part;
}

function sampled(curve: RealFunction, given: Interval | undefined, count: number | undefined): SampledSignal {
  if (given === undefined && !Number.isFinite(curve.range[0])) {
    throw invalid("domain", "this field is required: give the [a, b] outside which the signal is negligible");
  }
  const domain = resolveDomain(given, { signal: curve });
  if (!isFiniteDomain(domain)) {
    throw invalid("domain", `must be finite, got ${shownInterval(domain)}; end it where the signal is negligible`);
  }
  if (count === undefined) throw invalid("samples", "this field is required, unless the signal is a table");
  const middle = domain[0] / 2 + domain[1] / 2;
  const step = (domain[1] - domain[0]) / count;
  const samples = new Float64Array(count);
  for (let j = 0; j < count; j++) {
    const x = middle + (j - (count - 1) / 2) * step;
    samples[j] = curve(x);
    if (!Number.isFinite(samples[j])) throw invalid("signal", `must be finite, but is ${samples[j]} at x = ${x}`);
  }
  return { samples, domain };
}

function inOrder(given: Table): { x: Float64Array; y: Float64Array } {
  // The field has made its own copies.
  const { x, y } = given as { x: Float64Array; y: Float64Array };
  if (x.length !== y.length) {
    throw invalid("signal", `x and y must be equally long, but x has ${x.length} values and y has ${y.length}`);
  }
  if (x.length < 2) throw invalid("signal", `a table needs at least 2 points, but this one has ${x.length}`);
  if (x.every((value, j) => j === 0 || value > x[j - 1])) return { x, y };
  const order = Uint32Array.from(x, (_, j) => j).sort((a, b) => x[a] - x[b]);
  const sorted = { x: x.map((_, j) => x[order[j]]), y: y.map((_, j) => y[order[j]]) };
  const repeated = sorted.x.find((value, j) => value === sorted.x[j + 1]);
  if (repeated !== undefined) throw invalid("signal", `x = ${repeated} is repeated`);
  return sorted;
}

/** The mean step, and the point that lies farthest from its place, in steps and beyond rounding. */
function spacingOf(x: Float64Array): { step: number; slip: number; at: number } {
  const last = x.length - 1;
  const step = (x[last] - x[0]) / last;
  const rounding = 4 * Number.EPSILON * Math.max(-x[0], x[last]);
  let worst = 0;
  let at = x[0];
  for (let j = 1; j < last; j++) {
    const distance = Math.abs(x[j] - x[0] - j * step) - rounding;
    if (distance > worst) [worst, at] = [distance, x[j]];
  }
  return { step, slip: worst / step, at };
}

/** True if `x` has so few digits that printing may have moved it by `distance`. */
function isRoundedBy(x: number, distance: number): boolean {
  const units = x / 10 ** Math.ceil(Math.log10(distance));
  return Math.abs(units - Math.round(units)) < 1e-6;
}

/** The cells whose middles lie in `wanted`. */
function cut({ samples, domain }: SampledSignal, wanted: Interval, warnings: string[]): SampledSignal {
  const step = (domain[1] - domain[0]) / samples.length;
  const [from, to] = wanted.map((end) => (end - domain[0]) / step);
  if (from < -0.5 - SLIP.printed || to > samples.length + 0.5 + SLIP.printed) {
    const record = `${shownInterval(domain)}, the cells around the table's points`;
    throw invalid("domain", `${shownInterval(wanted)} reaches outside ${record}; narrow the domain or leave it out`);
  }
  const first = Math.max(0, Math.ceil(from - 0.5 - SLIP.silent));
  const end = Math.min(samples.length, Math.floor(to + 0.5 + SLIP.silent));
  if (end <= first) throw invalid("domain", `${shownInterval(wanted)} holds no point of the table`);
  const kept: Interval = [domain[0] + first * step, domain[0] + end * step];
  if (Math.max(Math.abs(from - first), Math.abs(to - end)) > SLIP.silent) {
    warnings.push(`Each point of the table stands for a whole cell, so the domain is ${shownInterval(kept)}.`);
  }
  return { samples: samples.subarray(first, end), domain: kept };
}
