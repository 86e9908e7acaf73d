/** The public types of a module. Each module fills in its own species and parameters. */

export type FunctionOfState<P> = (
  y: Float64Array,
  /** It must be another array than `y`. */
  out: Float64Array,
  parameters?: P,
  t?: number,
  /** The coordinates of the cell, where the rates depend on them. */
  position?: Float64Array,
) => void;

export interface Guarantees {
  /** Whether it is proved that no species goes negative, other than a signed one. */
  readonly positive: boolean;
  /** Whether each hyperbolic equilibrium keeps its local stability, for these parameters and this step. */
  readonly stable: 'proved' | 'checked' | 'no';
  readonly order: number;
  /** The bound on the unguarded step, or `Infinity` when there is none. */
  readonly threshold: number;
}

export interface PlainStepper {
  /** One step in place, from time `t`. */
  step(y: Float64Array, t?: number): void;
  /** The same result as that many calls of `step`. */
  advance(y: Float64Array, steps: number, t?: number): void;
  /** For `m` states at once, with species `i` of state `j` at `i * m + j`. */
  advanceMany(ys: Float64Array, steps: number, t?: number): void;
  readonly guarantees: Guarantees;
  /** The number of equal parts that the guard cuts each step into. */
  readonly substeps: number;
}

/** A stepper of a model with events, tables or delays. Where `t` is left out, it goes on from where its last call ended. */
export interface Resettable {
  /**
   * Forgets the past, the events that are waiting and any parameters that events have changed. The
   * next call starts a new run, at the time that it gives or else at `t`, which is 0 by default.
   */
  reset(t?: number): void;
  /** Whether an event has ended the run of `step` and `advance`, which then change nothing. */
  readonly stopped: boolean;
}

export interface EventRecord {
  name: string;
  t: number;
  /** It is there if this event ended the run. */
  stop?: true;
}

export interface EventOptions {
  /** Is told of each event as it fires. */
  onEvent?: (event: EventRecord) => void;
}

export interface EventList {
  /** In the order in which they fired. */
  events: EventRecord[];
}

export interface DataOptions<Name extends string> {
  /** Tables in the place of the spec's. The times must rise. */
  data?: Partial<Record<Name, { t: ArrayLike<number>; values: ArrayLike<number> }>>;
}

export interface SolverCount {
  /** The steps that the adaptive solver has tried so far, in place of steps that failed their check. */
  readonly solverSteps: number;
}

export interface Vectorised {
  /** False where WebAssembly cannot run, so that JavaScript gives the same results more slowly. */
  readonly simd: boolean;
}

export interface PointStepperOptions<S, P> {
  /** The step size. */
  h: number;
  parameters?: Partial<P>;
  /** Matters only where it fixes a conserved total, and with it the equilibria. */
  initial?: Partial<S>;
}

export interface RunOptions {
  until: number;
  /** The time of the initial state. The default is 0. */
  from?: number;
  /** Rows at just these times, in order. The last of them is `until`, which may then be left out. */
  times?: ArrayLike<number>;
}

/** Options in which `times` stands for `until`. */
export type AtTimes<Options> = Omit<Options, 'until'> & {
  until?: number;
  times: ArrayLike<number>;
};

export interface PointSolveOptions<S, P> extends RunOptions {
  /** Take fixed steps of this size. Without it the solver is adaptive. */
  h?: number;
  /** The adaptive solver's error in one step, relative to each species. The default is 1e-8. */
  tolerance?: number;
  /** The time between rows. The default is a row for each step. */
  every?: number;
  initial?: Partial<S>;
  parameters?: Partial<P>;
}

export interface PointSolution<Name extends string> {
  t: Float64Array;
  y: Record<Name, Float64Array>;
}

export interface ElementSolution<Name extends string> extends PointSolution<Name> {
  /** With fixed steps, how far the derivative of the elements is from the rates, at each row. */
  residual?: Record<Name, Float64Array>;
}

export interface FieldStepperOptions<P> {
  /** The step size. */
  h: number;
  parameters?: Partial<P>;
  /** The points along each coordinate, in place of the spec's. */
  points?: readonly number[];
}

export interface Diffusing {
  /** Diffusion and any currents and taxis, with no reaction, for the time of one step from `t`. */
  diffuse(y: Float64Array, t?: number): void;
}

export interface FieldSolveOptions<Name extends string, P> extends RunOptions {
  /** Take fixed steps of this size. Without it the steps are adaptive. */
  h?: number;
  /** The error of an adaptive step, relative to the largest value of each species. */
  tolerance?: number;
  /** The time between fields. The default gives 10 intervals, or up to 100 with fixed steps. */
  every?: number;
  /** For each species a uniform value, or one for every cell. */
  initial?: Partial<Record<Name, number | ArrayLike<number>>>;
  parameters?: Partial<P>;
  /** The points along each coordinate, in place of the spec's. */
  points?: readonly number[];
  /** Is told the time and the fields after each step. The array is reused. */
  progress?: (t: number, fields: Float64Array) => void;
}

export interface FieldSolution<Name extends string, G> {
  t: Float64Array;
  /** One field for each time. */
  y: Record<Name, Float64Array[]>;
  grid: G;
}

/** Each coordinate of every cell. */
export type Positions = readonly Float64Array[];
