// Bisection of a finite interval whose ends are regular.
import { Panel } from "./panel";
import { type Integrand, type Part, type Pass, spacing, sumOf } from "./pass";

/** Splits without gain before the values are examined for noise. */
const PATIENCE = 3;
const MAGNIFICATION = 4096;
const MAX_ROUNDS = 4000;

export interface Span extends Part {
  readonly panels: readonly Panel[];
  /** The error of panels whose values are noisier than rounding of the argument explains, as after cancellation. */
  readonly noise: number;
}

export function integrateSpan(pass: Pass, from: number, to: number): Span {
  const { f, affordable } = pass.settings;
  const first = new Panel(f, from, to, [pass.joint(from), pass.joint(to), ...pass.landmarksBetween(from, to)]);
  const done: Panel[] = [];
  let open = [first];
  let noise = 0;
  let funded = affordable();
  // Each round splits the panels that hold most of the error, which needs no priority queue.
  for (let round = 0; round < MAX_ROUNDS && open.length > 0 && funded; round++) {
    const [settled, unsettled] = [sumOf(done), sumOf(open)];
    const goal = Math.max(pass.allowed(settled.magnitude + unsettled.magnitude), settled.error / 4);
    const worst = open.reduce((most, panel) => Math.max(most, panel.error), 0);
    const threshold = unsettled.error <= goal ? Infinity : Math.max(worst / 64, goal / open.length);
    const next: Panel[] = [];
    let changed = false;
    for (const panel of open) {
      if (!funded || (panel.error < threshold && !panel.glimpsesPeak)) {
        next.push(panel);
        continue;
      }
      changed = true;
      if (panel.exhausted || (panel.stalls > 0 && panel.misfit <= panel.argumentNoise)) {
        done.push(panel);
      } else if (!panel.splittable) {
        done.push(panel);
        if (!panel.resolved) pass.discovered.push(sharpestPoint(f, panel));
      } else if (panel.stalls >= PATIENCE && isNoisy(f, panel)) {
        done.push(panel);
        noise += panel.error;
      } else {
        next.push(...split(pass, panel));
        funded = affordable() && affordable();
      }
    }
    open = next;
    if (!changed) break;
  }
  const panels = done.concat(open);
  const { value, magnitude } = sumOf(panels);
  return pass.accept({ value, error: combinedError(panels), magnitude, panels, noise });
}

/** Errors add up, except that those of rounding are independent from panel to panel, and partly cancel. */
function combinedError(panels: readonly Panel[]): number {
  let [systematic, linear, random] = [0, 0, 0];
  for (const panel of panels) {
    if (panel.stalls > 0 && panel.misfit <= panel.argumentNoise && panel.resolved) {
      linear += panel.error;
      random = Math.hypot(random, panel.error);
    } else {
      systematic += panel.error;
    }
  }
  return systematic + Math.min(linear, 3 * random);
}

function split(pass: Pass, panel: Panel): Panel[] {
  const { f } = pass.settings;
  const { from, to } = panel;
  const middle = from + (to - from) / 2;
  const witnesses = [...panel.witnesses, pass.joint(middle)];
  if (!panel.resolved) witnesses.push(panel.oddestSample(f));
  const half = (a: number, b: number): Panel =>
    new Panel(
      f,
      a,
      b,
      witnesses.filter(({ x }) => x >= a && x <= b),
    );
  const [left, right] = [half(from, middle), half(middle, to)];
  // Noise is everywhere, whereas a jump or a kink leaves one half clean.
  if (Math.min(left.misfit, right.misfit) > panel.misfit / 8) left.stalls = right.stalls = panel.stalls + 1;
  return [left, right];
}

/** Noise, unlike a ripple, is still there under magnification. */
function isNoisy(f: Integrand, panel: Panel): boolean {
  if (panel.misfit > 1e-4 * panel.size) return false;
  // Rounding can also make stairs too wide for that, and too many to climb.
  if (panel.stalls >= 2 * PATIENCE && panel.misfit <= 1e-9 * panel.size) return true;
  const width = panel.to - panel.from;
  const start = panel.from + 0.382 * width;
  return (
    new Panel(f, start, start + Math.max(width / MAGNIFICATION, 64 * spacing(start)), []).misfit > panel.misfit / 8
  );
}

/** The double at which f bends most, in a panel so narrow that all can be tried. */
function sharpestPoint(f: Integrand, { from, to }: Panel): number {
  const step = 2 ** Math.floor(Math.log2(spacing(from)));
  let sharpest = from;
  let most = 0;
  let [before, here] = [f(from - step), f(from)];
  for (let i = 0; from + i * step <= to; i++) {
    const x = from + i * step;
    if (!Number.isFinite(here)) return x;
    const after = f(x + step);
    const bend = Math.abs(before - 2 * here + after);
    if (bend > most) [sharpest, most] = [x, bend];
    [before, here] = [here, after];
  }
  return sharpest;
}
