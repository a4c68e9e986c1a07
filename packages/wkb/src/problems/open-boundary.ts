// The open-boundary problem (1.2) of Körner, Arnold and Döpfner (2022). The wave that leaves is marched back to the
// end where the wave enters, which is the stable direction, and is then scaled to an incoming amplitude of 1.
import type { ResolvedTransmission } from "@eigenwave/core";
import { Complex } from "@eigenwave/math";
import { schroedingerCoefficient } from "../march/coefficient";
import { type Route, routeOf } from "../march/route";
import { type Course, type March, StepLog } from "../march/scheme";
import { Wave } from "../march/wave";

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

interface ScatteringState {
  readonly transmission: Estimate;
  /** |ψ|² at each point. */
  readonly densities: readonly Estimate[];
}

/** Whether the far lead is just open or just closed changes a wave by less than this doubt allows: tenfold. */
const OPENING_DOUBT = 0.9;

export class Device {
  readonly route: Route;
  /** The potential of the lead by which the wave enters, and of the other. */
  readonly entrance: number;
  readonly exit: number;
  private readonly barrier: Pick<ResolvedTransmission, "potential" | "kinetic">;
  /** The points in the order of travel, then the entrance. */
  private readonly points: readonly number[];

  /** `points` lie in the domain, and rise if the wave enters on the right; else they fall. */
  constructor(
    barrier: Pick<ResolvedTransmission, "potential" | "kinetic" | "domain">,
    injection: "left" | "right",
    points: readonly number[],
  ) {
    const { potential, domain } = barrier;
    const [from, to] = injection === "right" ? domain : domain.toReversed();
    this.barrier = barrier;
    this.route = routeOf(potential, from, to);
    this.entrance = potential(to);
    this.exit = potential(from);
    this.points = [...points, to];
  }

  /** The state as any march gives it. The kinetic energy at the entrance is positive; give it if it is known exactly. */
  state(energy: number, exactSurplus?: number): (march: March) => ScatteringState {
    const { route, points, entrance, exit } = this;
    const { potential, kinetic } = this.barrier;
    const direction = Math.sign(route.to - route.from);
    const surplus = exactSurplus ?? energy - entrance;
    const exitSurplus = exactSurplus === undefined ? energy - exit : entrance - exit + surplus;
    const incoming = Math.sqrt(surplus / kinetic);
    // Imaginary where the other lead is closed.
    const outgoing = new Complex(exitSurplus / kinetic).sqrt();
    const course: Course = {
      coefficient: schroedingerCoefficient(potential, kinetic, energy),
      route,
      start: Wave.of(new Complex(1), outgoing.mul(new Complex(0, -direction))),
      points,
    };
    // Just above a lead's potential, the rounding of that shows.
    const blur = (lead: number, excess: number): number => Math.abs((Number.EPSILON * lead) / excess / 2) || 0;
    const leads =
      exactSurplus === undefined
        ? blur(entrance, surplus) + blur(exit, exitSurplus)
        : Math.min(exit === entrance ? 0 : blur(exit, exitSurplus), OPENING_DOUBT);
    const rounding = 4 * Number.EPSILON + leads;

    return (march) => {
      const waves = march(course, new StepLog());
      const last = waves[waves.length - 1];
      const size = last.slope.sub(last.value.mul(new Complex(0, direction * incoming))).abs();
      const doubt = (last.slopeError + incoming * last.valueError) / size + rounding;
      const squared = (amplitude: number, error: number, logScale: number): Estimate => {
        const factor = ((2 * incoming) / size) * Math.exp(logScale - last.logScale);
        const value = (factor * amplitude) ** 2;
        const highest = doubt < 1 ? (factor * (error + amplitude * doubt)) / (1 - doubt) : Infinity;
        return { value, error: highest * (2 * factor * amplitude + highest) };
      };
      const passed = squared(1, 0, 0);
      const flux = outgoing.re / incoming;
      return {
        transmission: {
          value: Math.min(flux * passed.value, 1),
          error: flux === 0 ? 0 : Math.min(Math.max(flux * passed.error || 0, Number.MIN_VALUE, doubt < 1 ? 0 : 1), 1),
        },
        densities: waves.slice(0, -1).map((wave) => squared(wave.valueSize, wave.valueError, wave.logScale)),
      };
    };
  }
}
