// Problems as users write them.

import type { Interval, RealFunction } from "@eigenwave/functions";
import type { CarrierDensityProblem, ResolvedCarrierDensity } from "./kinds/carrier-density";
import type { CoupledBoundStatesProblem, CoupledParts, ResolvedCoupledBoundStates } from "./kinds/coupled-bound-states";
import type { CriticalParameterProblem, ResolvedCriticalParameter } from "./kinds/critical-parameter";
import type { GapParts, GapStatesProblem, ResolvedGapStates } from "./kinds/gap-states";
import type {
  InelasticParts,
  InelasticScatteringProblem,
  ResolvedInelasticScattering,
} from "./kinds/inelastic-scattering";
import type { KdvParts, KdvSpectrumProblem, ResolvedKdvSpectrum } from "./kinds/kdv-spectrum";
import type { OscillatoryIvpParts, OscillatoryIvpProblem, ResolvedOscillatoryIvp } from "./kinds/oscillatory-ivp";
import type { PhaseIntegralParts, PhaseIntegralProblem, ResolvedPhaseIntegral } from "./kinds/phase-integral";
import type { PoissonParts, PoissonProblem, ResolvedPoisson } from "./kinds/poisson";
import type { PtPeriodicProblem, ResolvedPtPeriodic } from "./kinds/pt-periodic";
import type { QuasiboundStatesProblem, ResolvedQuasiboundStates } from "./kinds/quasibound-states";
import type { ReggePolesParts, ReggePolesProblem, ResolvedReggePoles } from "./kinds/regge-poles";
import type { ResolvedTransmission, TransmissionProblem } from "./kinds/transmission";
import type { LevelParts, ResolvedBoundStates, ResolvedSturmLiouville } from "./levels";
import type { MatrixEigenParts, MatrixEigenProblem, ResolvedMatrixEigen } from "./matrices/types";
import type { ScatteringKinds } from "./scattering";
import type { Units } from "./units";

/** A number, or a formula without variables: `"pi/2"`, `"-inf"`, `"3*a"`. */
export type Constant = number | string;

/** Either end may be `"inf"` or `"-inf"`. */
export type IntervalInput = readonly [from: Constant, to: Constant];

/** One number or a list of them; in code also a typed array. */
export type PointsInput = Constant | ArrayLike<Constant>;

/** A function by its points, in any order. */
export interface TableInput {
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** Continues the table as limit − C/x^power through its last points, with a term for each power. */
  readonly tail?: { readonly limit: Constant; readonly power?: Constant | readonly Constant[] };
  /** Continues the table to x = 0 as A + B·exp(−C·x) through its first three points. */
  readonly wall?: "exponential";
  /** Those of x and y, which are converted to the problem's. */
  readonly units?: { readonly length?: string; readonly energy?: string };
  readonly interpolation?: string;
}

/** A number, a formula in `x` or `r`, a table, or a plain function. */
export type FunctionInput = Constant | TableInput | ((x: number) => number);

/** A part of a potential on the half line that has a form in momentum space too. */
export type TermInput =
  | { readonly type: "yukawa"; readonly strength: Constant; readonly mu: Constant }
  | { readonly type: "coulomb" | "linear"; readonly strength: Constant }
  | { readonly type: "gaussian"; readonly strength: Constant; readonly width: Constant }
  | { readonly type: "yamaguchi"; readonly strength: Constant; readonly beta: Constant }
  | { readonly type: "kernel"; readonly kernel: string };

/** A function, a term, or a list of them that is summed. */
export type PotentialInput = FunctionInput | TermInput | readonly (FunctionInput | TermInput)[];

/** A pair stands for α·y + β·p·y′ = 0. */
export type EndConditionInput = "dirichlet" | "neumann" | readonly [alpha: Constant, beta: Constant];

/** An end that is not named has Dirichlet's condition. */
export type BoundaryInput =
  "periodic" | "dirichlet" | "neumann" | { readonly left?: EndConditionInput; readonly right?: EndConditionInput };

/** Levels by index (zero-based, both ends included), by energy, or all below the continuum. */
export type StatesInput =
  { readonly from: Constant; readonly to: Constant } | { readonly between: IntervalInput } | "all";

/** The fields that every kind has. */
export interface CommonFields {
  readonly parameters?: Readonly<Record<string, Constant>>;
  /** Named formulas in x. They may use the parameters and one another, and any formula may use them. */
  readonly definitions?: Readonly<Record<string, Constant>>;
  /** Relative accuracy; 1e-10 by default. */
  readonly tolerance?: Constant;
  readonly absoluteTolerance?: Constant;
  /** Places of jumps and narrow features, which sampling could step over. */
  readonly breakpoints?: readonly Constant[];
  readonly solver?: string;
  readonly options?: Readonly<Record<string, unknown>>;
  readonly $schema?: string;
  readonly version?: number;
}

/** −kinetic·u″ + [V + kinetic·l(l + 1)/x²]·u = E·u. */
export interface BoundStatesProblem extends CommonFields {
  readonly kind: "bound-states";
  readonly potential: PotentialInput;
  readonly domain?: IntervalInput;
  /** ħ²/2m; 1 by default. */
  readonly kinetic?: Constant;
  /** The reduced mass, with `units`, in place of `kinetic`. */
  readonly mass?: Constant;
  /** In place of `kinetic`: Σ √((hbarC·p)² + m²) − m, over one or two rest energies. `hbarC` is 1 by default. */
  readonly relativistic?: { readonly masses: Constant | readonly Constant[]; readonly hbarC?: Constant };
  readonly units?: Units;
  readonly l?: Constant;
  readonly boundary?: BoundaryInput;
  readonly states?: StatesInput;
}

/** −(p·y′)′ + q·y = λ·w·y; by default p = w = 1 and q = 0. */
export interface SturmLiouvilleProblem extends CommonFields {
  readonly kind: "sturm-liouville";
  readonly p?: FunctionInput;
  readonly q?: FunctionInput;
  readonly w?: FunctionInput;
  readonly domain?: IntervalInput;
  readonly boundary?: BoundaryInput;
  readonly states?: StatesInput;
}

/** ∫ f dx; with a `pole` c, the principal value of ∫ f/(x − c) dx. */
export interface IntegralProblem extends CommonFields {
  readonly kind: "integral";
  readonly integrand: FunctionInput;
  readonly domain?: IntervalInput;
  readonly pole?: Constant;
}

/** What every resolved problem has. */
export interface ResolvedCommon {
  readonly kind: string;
  readonly tolerance: number;
  readonly absoluteTolerance: number;
  readonly units?: Units | undefined;
}

export interface ResolvedIntegral extends ResolvedCommon {
  readonly kind: "integral";
  readonly integrand: RealFunction;
  readonly domain: Interval;
  readonly pole: number | undefined;
}

/**
 * Each kind's three types: the `problem` that users write, the `resolved` one that solvers receive, and the `parts`
 * that it adds to a result. A plugin adds its kinds by declaration merging.
 */
export interface ProblemKinds extends ScatteringKinds {
  "bound-states": { problem: BoundStatesProblem; resolved: ResolvedBoundStates; parts: LevelParts };
  "sturm-liouville": { problem: SturmLiouvilleProblem; resolved: ResolvedSturmLiouville; parts: LevelParts };
  "coupled-bound-states": {
    problem: CoupledBoundStatesProblem;
    resolved: ResolvedCoupledBoundStates;
    parts: CoupledParts;
  };
  poisson: { problem: PoissonProblem; resolved: ResolvedPoisson; parts: PoissonParts };
  "critical-parameter": { problem: CriticalParameterProblem; resolved: ResolvedCriticalParameter; parts: unknown };
  "quasibound-states": { problem: QuasiboundStatesProblem; resolved: ResolvedQuasiboundStates; parts: unknown };
  "gap-states": { problem: GapStatesProblem; resolved: ResolvedGapStates; parts: GapParts };
  "kdv-spectrum": { problem: KdvSpectrumProblem; resolved: ResolvedKdvSpectrum; parts: KdvParts };
  "pt-periodic": { problem: PtPeriodicProblem; resolved: ResolvedPtPeriodic; parts: unknown };
  "matrix-eigen": { problem: MatrixEigenProblem; resolved: ResolvedMatrixEigen; parts: MatrixEigenParts };
  integral: { problem: IntegralProblem; resolved: ResolvedIntegral; parts: unknown };
  "phase-integral": { problem: PhaseIntegralProblem; resolved: ResolvedPhaseIntegral; parts: PhaseIntegralParts };
  "inelastic-scattering": {
    problem: InelasticScatteringProblem;
    resolved: ResolvedInelasticScattering;
    parts: InelasticParts;
  };
  transmission: { problem: TransmissionProblem; resolved: ResolvedTransmission; parts: unknown };
  "oscillatory-ivp": { problem: OscillatoryIvpProblem; resolved: ResolvedOscillatoryIvp; parts: OscillatoryIvpParts };
  "regge-poles": { problem: ReggePolesProblem; resolved: ResolvedReggePoles; parts: ReggePolesParts };
  "carrier-density": { problem: CarrierDensityProblem; resolved: ResolvedCarrierDensity; parts: unknown };
}

/** The name of a kind of problem. */
export type Kind = keyof ProblemKinds;
/** What `solve` takes and a problem file holds: the physics, and never the method. */
export type Problem<K extends Kind = Kind> = ProblemKinds[K]["problem"];
/** A problem as solvers receive it: validated, with formulas as functions and constants as numbers. */
export type ResolvedProblem<K extends Kind = Kind> = ProblemKinds[K]["resolved"];
