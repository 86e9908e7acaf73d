/** A problem with the parts of the solver that only some models need, so that the others do not carry them. */
import type { Curve } from './curve.js';
import type { Series } from './methods/glide.js';
import type { Problem } from './problem.js';
import type { Method, Step } from './step.js';
import type { Switches } from './switches/switches.js';

/** The events, the rows of tables and the past of a run. Each method is about the `Step` that they were made for. */
export interface Interruptions {
  /** Whether each step's curve must go through `first` and `draft`. */
  readonly needsCurves: boolean;
  /** Of the gaps of conditions, for the series to watch. */
  readonly sides: Float64Array | undefined;
  /** The next time to land on. */
  limit(): number;
  hasStopped(): boolean;
  /** May shorten a proposed step. */
  trim(h: number): number;
  attempt(method: Method): number;
  /** The time from the start of the step to the first root of a condition, or infinity. */
  first(curve: Curve): number;
  /** Offers the first `h` of the curve as the newest past. False if it is negative. */
  draft(curve: Curve, h: number, end: number): boolean;
  /** These come at the start of a step, before its rows and after them. True if anything may have jumped. */
  arrive(isAtRoot: boolean, isKink: boolean): boolean;
  leave(): boolean;
}

/** Variables that follow the species, and jump where the state or the rates do. */
export interface Companion {
  /** Comes when a step has been accepted, before its end is made the start. */
  before(): void;
  /** Comes at the outset of a run, and when the events and switches of a jump have settled. */
  after(): void;
}

export interface SolverProblem extends Problem {
  readonly series?: Series;
  /** For a problem with `surfaces`. */
  readonly switches?: (problem: Problem) => Switches;
  readonly interruptions?: (step: Step) => Interruptions;
  readonly companion?: (step: Step, switches?: Switches) => Companion;
  /** Comes at the outset, and may set the floors of signed variables. */
  readonly scale?: (step: Step) => void;
  /** A baseline method, which then takes every step. */
  readonly pair?: (step: Step) => Method;
}
