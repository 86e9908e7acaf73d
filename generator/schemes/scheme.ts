/** What every scheme declares. The catalogue, the docs and the checks all read these facts. */
import type { Expr } from '../algebra/expression.js';
import type { Formulas } from '../analysis/equilibria/characteristic.js';
import type { Total } from '../analysis/conserved.js';
import type { System } from '../analysis/system.js';
import type { GuardName, SchemeOptions } from '../model/model.js';
import type { StepProgram } from './program.js';

/** `solver` hands a step past the threshold to the adaptive solver. It cannot be asked for by name. */
export type PlanGuard = GuardName | 'solver';

/** How a step acts near an equilibrium, which decides how its threshold is found. */
export type Linearisation =
  /** `I + (I / φ + implicit)⁻¹ J`. Where it is not `exact` it only stands in for the step. */
  | { readonly kind: 'nonlocal'; readonly implicit: Formulas; readonly exact: boolean }
  /** A polynomial in `h J`. */
  | {
      readonly kind: 'runge-kutta';
      readonly polynomial: readonly number[];
      readonly logarithmic: boolean;
    }
  /** `I + Ψ J`, for a `Ψ` that depends on the direction. */
  | { readonly kind: 'weighted' }
  /** Found from differences of the step program. */
  | { readonly kind: 'sampled' }
  /** The same for every equilibrium and every step. */
  | { readonly kind: 'unconditional'; readonly claim: 'proved' | 'no' };

/** A finite element method, which takes the place of the step program. */
export interface Elements {
  readonly wholeInterval: boolean;
  readonly degree: number;
  readonly logarithmic: boolean;
}

/** A scheme applied to one model. */
export interface Method {
  readonly program: StepProgram;
  readonly elements?: Elements;
  readonly linearisation: Linearisation;
  /** These two replace the scheme's own, when they depend on its options. */
  readonly order?: number;
  readonly positive?: boolean;
  /** The conserved totals that the step keeps. */
  readonly kept: readonly Total[];
  /** For a step that checks itself, the relative error that it may have. */
  readonly tolerance?: number;
  readonly warnings?: readonly string[];
}

export interface Scheme {
  readonly name: string;
  readonly summary: string;
  readonly source: string;
  readonly order: number;
  readonly positive: boolean;
  readonly conservative: boolean;
  /** A baseline is there for comparison, and has no guard unless it is asked for. */
  readonly baseline: boolean;
  readonly guard: PlanGuard;
  /** Its options other than `guard`, `q` and `denominator`. */
  readonly options: readonly (keyof SchemeOptions)[];
  readonly apply: (system: System, options: SchemeOptions) => Method;
}

/** `φ` as a function of the step and `q`. */
export interface Denominator {
  readonly form: 'exponential' | 'tanh' | Expr;
  /** The highest order that a scheme can keep with it. */
  readonly order: number;
  /** Its least upper bound when `q` is one. */
  readonly reach: number;
}
