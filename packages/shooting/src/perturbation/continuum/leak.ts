// Where, and how, the outgoing wave of a resonance starts on its way in. A decaying state grows outwards, and so does
// the weight of an error made out there, so the nearest start that is accurate wins.
import { Complex } from "@eigenwave/math";
import type { FarField } from "./far-field";
import { outgoingWave } from "./outgoing";
import type { RadialMesh } from "./radial";

export interface Leak {
  readonly radial: RadialMesh;
  readonly farField: FarField;
  /** The edge at the barrier's top; the solutions meet no further out. */
  readonly barrier: number;
  /** The outgoing wave is followed no further in than this without its oscillation, which would hide a small jump. */
  readonly lastBreakpoint: number;
  /** For a whole l: an edge beyond which only the centrifugal term matters, and ∫ |Q| dt of the rest. */
  readonly free?: { readonly l: number; readonly edge: number; readonly area: number };
}

interface Start {
  readonly edge: number;
  /** The logarithmic derivative. */
  readonly rate: Complex;
  /** As the amplitude of an incoming wave. */
  readonly error: number;
}

/** `norm` is that of the wave beyond the edge, which is the derivative of `rate` by the energy. */
export function outgoingStart(leak: Leak, k: Complex): Start & { readonly norm: Complex } {
  const logWeight = ({ edge, error }: Start): number => {
    const time = timeAt(leak, edge);
    return Math.log(error + Number.EPSILON * k.abs() * time) - 2 * k.im * time;
  };
  const best = startsAt(leak, k).reduce((a, b) => (logWeight(b) <= logWeight(a) ? b : a));
  const step = k.mul(1e-4);
  const [up, down] = [k.add(step), k.sub(step)].map((moved) =>
    startsAt(leak, moved).findLast(({ edge }) => edge === best.edge),
  );
  const norm = up && down ? up.rate.sub(down.rate).div(step.mul(k).mul(4)) : best.rate.mul(-2).reciprocal();
  return { ...best, norm };
}

function timeAt({ radial: { cells } }: Leak, edge: number): number {
  const { from, to, half } = cells[edge - 1].real;
  return (to * 2 * half) / (to - from);
}

function startsAt(leak: Leak, k: Complex): Start[] {
  const { radial, farField, barrier, lastBreakpoint, free } = leak;
  const ik = k.mul(new Complex(0, 1));
  if (free !== undefined) {
    // The ladder of Riccati–Hankel functions.
    const time = timeAt(leak, free.edge);
    let rate = ik;
    for (let l = 1; l <= free.l; l++)
      rate = k
        .mul(k)
        .div(rate.neg().add(l / time))
        .sub(l / time);
    const start = { edge: free.edge, rate, error: free.area / k.abs() };
    if (free.area === 0) return [start];
    return [...startsAt({ ...leak, free: undefined }, k), start];
  }
  const waves = outgoingWave(
    radial.cells,
    farField,
    k,
    ({ edge }, mismatch) => edge > barrier && radial.cells[edge - 1].real.to > lastBreakpoint && mismatch < 1e-5,
  );
  return waves.map(({ edge, excess, error }) => ({ edge, rate: ik.add(excess), error }));
}
