import { attachTraits } from "./create";
import { FunctionError, suggestion } from "./errors";
import { formulaFunction } from "./formula/formula";
import type { Interval, RealFunction } from "./real-function";

/** strength·exp(−mu·r)/r */
export interface YukawaTerm {
  readonly type: "yukawa";
  readonly strength: number;
  readonly mu: number;
}

/** strength/r */
export interface CoulombTerm {
  readonly type: "coulomb";
  readonly strength: number;
}

/** strength·r */
export interface LinearTerm {
  readonly type: "linear";
  readonly strength: number;
}

/** strength·exp(−r²/width²) */
export interface GaussianTerm {
  readonly type: "gaussian";
  readonly strength: number;
  readonly width: number;
}

/** Separable: V_l(p, q) = strength·g(p)·g(q), with g(p) = p^l/(p² + beta²)^(l+1). */
export interface YamaguchiTerm {
  readonly type: "yamaguchi";
  readonly strength: number;
  readonly beta: number;
}

/** V_l(p, q) as a formula in p, q and l. */
export interface KernelTerm {
  readonly type: "kernel";
  readonly kernel: string;
}

export type LocalTerm = YukawaTerm | CoulombTerm | LinearTerm | GaussianTerm;
export type NonLocalTerm = YamaguchiTerm | KernelTerm;
export type PotentialTerm = LocalTerm | NonLocalTerm;

const LOCAL_FORMULAS: Record<LocalTerm["type"], string> = {
  yukawa: "strength*exp(-mu*r)/r",
  coulomb: "strength/r",
  linear: "strength*r",
  gaussian: "strength*exp(-(r/width)^2)",
};

const HALF_LINE: Interval = Object.freeze([0, Infinity] as const);

export function isLocalTerm(term: PotentialTerm): term is LocalTerm {
  return Object.hasOwn(LOCAL_FORMULAS, term.type);
}

/** A local term as a function of r on [0, ∞]. */
export function termFunction(term: LocalTerm): RealFunction {
  const { type, ...parameters } = term;
  if (!Object.hasOwn(LOCAL_FORMULAS, type)) {
    throw new FunctionError(`"${type}" is not a local term; ${suggestion(String(type), Object.keys(LOCAL_FORMULAS))}`);
  }
  demand(term, "strength", term.strength, "finite", true);
  if (term.type === "yukawa") demand(term, "mu", term.mu, "finite and not negative", term.mu >= 0);
  if (term.type === "gaussian") demand(term, "width", term.width, "finite and positive", term.width > 0);
  // A term that is switched off leaves no 0/0 at the origin.
  const formula = formulaFunction(term.strength === 0 ? "0" : LOCAL_FORMULAS[type], parameters);
  return attachTraits(formula, { ...formula, range: HALF_LINE });
}

function demand(term: LocalTerm, field: string, value: number, requirement: string, met: boolean): void {
  if (met && Number.isFinite(value)) return;
  throw new FunctionError(`the ${field} of a ${term.type} term must be ${requirement}, not ${value}`);
}
