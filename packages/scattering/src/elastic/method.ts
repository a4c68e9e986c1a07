// What a momentum-space method has to do: find t in one partial wave. Every observable is built on that.
import type { WaveReport } from "@eigenwave/core";
import { Complex } from "@eigenwave/math";
import type { Effort } from "../effort";
import type { Wave } from "../waves/wave";

export interface Request {
  readonly wave: Wave;
  readonly k: number;
  /** The first is (k, k). */
  readonly pairs: readonly (readonly [p: number, q: number])[];
  /** The errors that will do, for values like these. */
  allowed(values: readonly Complex[]): number[];
  /** Roughly the relative accuracy that this comes to, as a hint for the first mesh. */
  readonly precision: number;
  /** The wave counts its values, and one factorisation of each table. A method adds any other work. */
  readonly effort: Effort;
  checkpoint(): void;
}

/** A method's account of its work. The iterates are values of t, by iteration and pair. */
export type Report = Partial<Omit<WaveReport, "iterates">> & { readonly iterates?: readonly (readonly Complex[])[] };

export interface Values {
  /** t for each pair. */
  readonly values: readonly Complex[];
  readonly report: Report;
  /** Why the values are not to be trusted, if so. */
  readonly doubt?: string;
}

export interface Estimate extends Values {
  readonly errors: readonly number[];
}

export interface Method {
  /** Refines until the errors are allowed, or it can do no better. */
  converge(request: Request): Estimate;
  /** The scheme at the size that the options fix, if they do. `converged` is what it is measured against. */
  readonly fixed?: (request: Request, converged: Estimate | undefined) => Values;
  /** False to run the fixed scheme alone, and leave its error unknown. */
  readonly measure?: boolean;
}

/** The method for one energy. `sample` gives some of the waves that it will be asked for. */
export type MethodAt = (k: number, sample: () => Wave[]) => Method;

/** t(k, k) from K(k, k). */
export function outgoing(standing: Complex, k: number): Complex {
  return standing.div(standing.mul(new Complex(0, k)).add(1));
}
