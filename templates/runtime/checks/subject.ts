/** What the checks are given, and what they answer. */

export interface CheckedStepper {
  step(y: Float64Array, t?: number): void;
  advance(y: Float64Array, steps: number, t?: number): void;
  advanceMany(ys: Float64Array, steps: number, t?: number): void;
  readonly substeps: number;
}

/** The part of a generated module that is checked. */
export interface Subject {
  readonly species: readonly string[];
  rhs(y: Float64Array, out: Float64Array, parameters?: undefined, t?: number): void;
  jacobian(y: Float64Array, out: Float64Array, parameters?: undefined, t?: number): void;
  createStepper(options: { h: number }): CheckedStepper;
}

/** A reason, in place of the data for a check that does not apply. */
export type Unless<T> = T | string;

export interface Expectations {
  readonly initial: readonly number[];
  readonly signed: readonly boolean[];
  /** Times are drawn from zero to this. */
  readonly timeSpan: number;
  /** For a step that splits itself, a guess at its pieces in one unit of time. Otherwise zero. */
  readonly splitRate: number;
  readonly samples: readonly {
    readonly t: number;
    readonly state: readonly number[];
    readonly rates: readonly number[];
    /** The row, column and value of each entry of the Jacobian that is not zero. */
    readonly slopes: readonly (readonly number[])[];
  }[];
  readonly equilibria: Unless<
    readonly {
      readonly point: readonly number[];
      /** Absent if it is not hyperbolic. */
      readonly stable?: boolean;
      readonly timeScale: number;
    }[]
  >;
  readonly order: number;
  /** The states at equal intervals from `from` to `from + span`. */
  readonly solution: Unless<{
    readonly from: number;
    readonly span: number;
    readonly states: readonly (readonly number[])[];
  }>;
  readonly totals: Unless<readonly (readonly number[])[]>;
  /** Whether the model has a total that the scheme does not keep. */
  readonly drifts: boolean;
}

export interface Check {
  readonly name: 'jacobian' | 'positivity' | 'equilibria' | 'stability' | 'order' | 'conservation';
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly observed?: number;
  readonly detail: string;
}

export const STEP_SIZES: readonly number[] = [1e-3, 1e-2, 0.1, 1, 10, 100, 1e3, 1e4, 1e5, 1e6];

export function figure(value: number): string {
  return String(Number(value.toPrecision(4)));
}

export function stateText({ species }: Subject, state: ArrayLike<number>): string {
  const shown = species.slice(0, 8).map((name, i) => `${name} = ${figure(state[i]!)}`);
  return `(${shown.join(', ')}${species.length > 8 ? ', …' : ''})`;
}

/** The generated module refuses a step that would need an absurd number of sub-steps. */
export function isRefusal(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes('sub-steps');
}

/** A stepper and the cost of its step, in sub-steps of one species, unless that is over `limit`. */
export function affordable(
  subject: Subject,
  { splitRate }: Expectations,
  h: number,
  limit: number,
): { stepper: CheckedStepper; cost: number } | undefined {
  try {
    const stepper = subject.createStepper({ h });
    const cost = Math.max(stepper.substeps, h * splitRate) * subject.species.length;
    return cost <= limit ? { stepper, cost } : undefined;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}
