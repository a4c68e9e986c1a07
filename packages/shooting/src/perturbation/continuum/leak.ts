// Where, and how, the outgoing wave of a resonance starts on its way in. A decaying state grows outwards, and so does
// the weight of an error made out there, so the nearest start that is accurate wins.
import { Complex } from "@eigenwave/math";
import type { FarField } from "./far-field";
import { outgoingExcess, outgoingWave } from "./outgoing";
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
  /** The start that was chosen last. Choosing walks the whole tail, and Newton's last steps hardly move. */
  chosen?: { readonly k: Complex; readonly start: Start };
}

interface Start {
  readonly edge: number;
  /** As the amplitude of an incoming wave. */
  readonly error: number;
  /** The logarithmic derivative. */
  rateAt(k: Complex): Complex;
}

interface OutgoingStart {
  readonly edge: number;
  readonly error: number;
  readonly rate: Complex;
  /** Of the wave beyond the edge, which is the derivative of `rate` by the energy. */
  readonly norm: Complex;
}

const I = new Complex(0, 1);

export function outgoingStart(leak: Leak, k: Complex): OutgoingStart {
  if (leak.chosen === undefined || leak.chosen.k.sub(k).abs() > 1e-3 * k.abs()) {
    const logWeight = ({ edge, error }: Start): number => {
      const time = timeAt(leak, edge);
      return Math.log(error + Number.EPSILON * k.abs() * time) - 2 * k.im * time;
    };
    leak.chosen = { k, start: startsAt(leak, k).reduce((a, b) => (logWeight(b) <= logWeight(a) ? b : a)) };
  }
  const { edge, error, rateAt } = leak.chosen.start;
  const step = k.mul(1e-4);
  const [rate, up, down] = [k, k.add(step), k.sub(step)].map(rateAt);
  return { edge, error, rate, norm: up.sub(down).div(step.mul(k).mul(4)) };
}

function timeAt({ radial: { cells } }: Leak, edge: number): number {
  const { from, to, half } = cells[edge - 1].real;
  return (to * 2 * half) / (to - from);
}

function startsAt(leak: Leak, k: Complex): Start[] {
  const { radial, farField, barrier, lastBreakpoint, free } = leak;
  const { cells } = radial;
  const rateAt = (edge: number, moved: Complex): Complex =>
    moved.mul(I).add(outgoingExcess(cells, farField, moved, edge) ?? Number.NaN);
  const freeStarts = (free === undefined ? [] : [free]).map(({ l, edge, area }) => ({
    edge,
    error: area / k.abs(),
    rateAt: (moved: Complex) => hankelRate(l, moved, timeAt(leak, edge)),
  }));
  if (free?.area === 0) return freeStarts;
  const isSmooth = ({ edge }: { edge: number }, mismatch: number): boolean =>
    edge > barrier && cells[edge - 1].real.to > lastBreakpoint && mismatch < 1e-5;
  const tailStarts = outgoingWave(cells, farField, k, isSmooth).map(({ edge, error }) => ({
    edge,
    error,
    rateAt: (moved: Complex) => rateAt(edge, moved),
  }));
  return [...tailStarts, ...freeStarts];
}

/** By the ladder of Riccati–Hankel functions. */
function hankelRate(order: number, k: Complex, time: number): Complex {
  const energy = k.mul(k);
  let rate = k.mul(I);
  for (let l = 1; l <= order; l++) rate = energy.div(rate.neg().add(l / time)).sub(l / time);
  return rate;
}
