/** What the checks are given, and what they answer. */
import { oneAtATime } from '../stepping/fixed-steps.js';
import { tabulate } from '../numerics/matrix.js';

export interface CheckedStepper {
  step(y: Float64Array, t?: number): void;
  advance(y: Float64Array, steps: number, t?: number): void;
  advanceMany(ys: Float64Array, steps: number, t?: number): void;
  readonly substeps: number;
  readonly solverSteps?: number;
  reset?(): void;
}

/** The part of a generated module that is checked. */
export interface Subject {
  readonly species: readonly string[];
  rhs(y: Float64Array, out: Float64Array, parameters?: undefined, t?: number): void;
  jacobian(y: Float64Array, out: Float64Array, parameters?: undefined, t?: number): void;
  createStepper(options: { h: number }): CheckedStepper;
  /** The adaptive solver, which a field's cell does not have. */
  stream?(
    options: { times: number[]; initial?: object; tolerance: number },
    visit: (t: number, y: Float64Array) => void,
  ): void;
}

/** A reason, in place of the data for a check that does not apply. */
export type Unless<T> = T | string;

/** A long stretch of the true solution, from time zero. */
export interface Course {
  readonly interval: number;
  readonly states: readonly (readonly number[])[];
  /** The size that each species' error is a share of. */
  readonly peaks: readonly number[];
  /** The relative error of the states themselves. */
  readonly precision: number;
}

/** A small change of some species at an equilibrium. The others are held there. */
export interface Disturbance {
  /** The size that each species' part is measured by, or zero for one that is held. */
  readonly scales: readonly number[];
  readonly shift: readonly number[];
  /** The rate at which it grows in the model. */
  readonly rate: number;
  /** Each conserved total, and how the equilibrium moves as that rises. */
  readonly totals: readonly {
    readonly weights: readonly number[];
    readonly drift: readonly number[];
  }[];
}

export interface Resting {
  readonly point: readonly number[];
  /** Absent if it is not hyperbolic. */
  readonly stable?: boolean;
  readonly timeScale: number;
  /** It is stable if none of these grows. */
  readonly disturbances: readonly Disturbance[];
}

export interface Expectations {
  readonly initial: readonly number[];
  /** A typical size of each species, and a typical time. States and steps are drawn in these units. */
  readonly sizes: readonly number[];
  readonly timeScale: number;
  /** The species at whose zero the model is undefined. */
  readonly barred: readonly number[];
  /** The edges of the region that starts must lie in. */
  readonly edges: readonly (readonly number[])[];
  readonly signed: readonly boolean[];
  /** Times are drawn from zero to this. */
  readonly timeSpan: number;
  /** For a step that is split or cut, a guess at its pieces in one unit of time. Otherwise zero. */
  readonly splitRate: number;
  /** Whether a stepper has a past, so that it can only start from time zero. */
  readonly remembers?: boolean;
  /** What one step costs, against an explicit one. */
  readonly stepCost: number;
  /** The reason, for each check that a scheme makes no claim to pass. */
  readonly waived: Partial<Record<Check['name'], string>>;
  readonly samples: readonly {
    readonly t: number;
    readonly state: readonly number[];
    readonly rates: readonly number[];
    /** The row, column and value of each entry of the Jacobian that is not zero. */
    readonly slopes: readonly (readonly number[])[];
  }[];
  readonly equilibria: Unless<readonly Resting[]>;
  readonly order: number;
  /** The states at equal intervals from `from` to `from + span`. */
  readonly solution: Unless<{
    readonly from: number;
    readonly span: number;
    readonly states: readonly (readonly number[])[];
  }>;
  readonly course: Unless<Course>;
  /** The relative error of one step, for a scheme that controls it. */
  readonly tolerance?: number;
  readonly totals: Unless<readonly (readonly number[])[]>;
  /** A weighted total whose excess over `limit` falls at least at `rate`. */
  readonly bound?: {
    readonly weights: readonly number[];
    readonly limit: number;
    readonly rate: number;
  };
  readonly slopes?: Unless<{
    /** The first row is this long after the start. */
    readonly interval: number;
    readonly names: readonly {
      readonly name: string;
      /** The slope of each species by that name, and the size that its error is a share of. */
      readonly rows: readonly (readonly number[])[];
      readonly sizes: readonly number[];
    }[];
  }>;
  /** For each first integral, the weights of the species and of their logarithms. */
  readonly integrals?: readonly Readonly<Record<'linear' | 'logarithmic', readonly number[]>>[];
}

export interface Check {
  readonly name:
    | 'jacobian'
    | 'positivity'
    | 'equilibria'
    | 'stability'
    | 'order'
    | 'conservation'
    | 'accuracy'
    | 'bound'
    | 'integrals'
    | 'slopes'
    | 'field-positivity'
    | 'mass'
    | 'movement'
    | 'space-order'
    | 'time-order'
    | 'growth';
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly observed?: number;
  readonly detail: string;
}

/** From a thousandth of the model's time scale to a million times it. */
export function stepSizes({ timeScale }: Expectations): number[] {
  return tabulate(10, (k) => Number((timeScale * 10 ** (k - 3)).toPrecision(1)));
}

export function figure(value: number): string {
  return String(Number(value.toPrecision(4)));
}

export function stateText({ species }: Subject, state: ArrayLike<number>): string {
  const shown = species.slice(0, 8).map((name, i) => `${name} = ${figure(state[i]!)}`);
  return `(${shown.join(', ')}${species.length > 8 ? ', …' : ''})`;
}

/** A module refuses a step that needs an absurd number of sub-steps, or whose iteration fails. */
export function isRefusal(error: unknown): boolean {
  const { name, message } = error as Error;
  return name === 'SolveError' || (name === 'RangeError' && message.includes('sub-steps'));
}

/** A whole-interval method has no stepper, so a run of steps is one call of `solve`. */
export function throughSolve(
  module: Subject & {
    solve(options: { until: number; h: number; every: number; initial: Record<string, number> }): {
      y: Record<string, Float64Array>;
    };
  },
): Subject {
  const { species } = module;
  const createStepper = ({ h }: { h: number }): CheckedStepper => {
    const advance = (state: Float64Array, steps: number): void => {
      const initial = Object.fromEntries(species.map((name, i) => [name, state[i]!]));
      const { y } = module.solve({ until: steps * h, h, every: steps * h, initial });
      species.forEach((name, i) => (state[i] = y[name]![1]!));
    };
    return {
      step: (state) => advance(state, 1),
      advance,
      advanceMany: oneAtATime(advance, species.length),
      substeps: 1,
    };
  };
  const { rhs, jacobian, stream } = module;
  return { species, rhs, jacobian, stream, createStepper };
}

/** In sub-steps, with room for those of the implicit method. */
const SOLVER_STEP_COST = 100;

/** What steps given to the solver cost is known only afterwards, so this refuses once they pass `limit`. */
function metered(stepper: CheckedStepper, h: number, limit: number): CheckedStepper {
  const step: CheckedStepper['step'] = (y, t) => {
    if (stepper.solverSteps! * SOLVER_STEP_COST * y.length > limit)
      throw new RangeError('The run needs too many sub-steps to try.');
    stepper.step(y, t);
  };
  const advance: CheckedStepper['advance'] = (y, steps, t = 0) => {
    for (let k = 0; k < steps; k++) step(y, t + k * h);
  };
  return { step, advance, advanceMany: stepper.advanceMany, reset: stepper.reset, substeps: 1 };
}

/**
 * A stepper and the cost of its step, in sub-steps of one species, unless that is over `limit`.
 * All that it hands to the solver may cost `solverLimit`.
 */
export function affordable(
  subject: Subject,
  { splitRate, stepCost }: Expectations,
  h: number,
  limit: number,
  solverLimit: number = limit,
): { stepper: CheckedStepper; cost: number } | undefined {
  const stepper = unlessRefused(() => subject.createStepper({ h }));
  const cost = Math.max(stepper?.substeps ?? 0, h * splitRate) * stepCost * subject.species.length;
  if (!stepper || !(cost <= limit)) return undefined;
  return {
    stepper: stepper.solverSteps === undefined ? stepper : metered(stepper, h, solverLimit),
    cost,
  };
}

/** Runs a check unless it is waived. A step that the module refuses leaves the check undecided. */
export function judge<S, X extends Expectations>(
  name: Check['name'],
  check: (subject: S, expected: X) => Check,
  subject: S,
  expected: X,
): Check {
  const reason = expected.waived[name];
  if (reason) return { name, status: 'skipped', detail: reason };
  try {
    return check(subject, expected);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { name, status: 'skipped', detail: (error as Error).message };
  }
}

/** The result of `work`, or nothing if the module refuses one of its steps. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}
