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

/** A stepper, unless one step of it would take more than `work` sub-steps of one species. */
export function affordableStepper(
  subject: Subject,
  h: number,
  work: number,
): CheckedStepper | undefined {
  try {
    const stepper = subject.createStepper({ h });
    return stepper.substeps * subject.species.length <= work ? stepper : undefined;
  } catch (error) {
    if (error instanceof RangeError && error.message.includes('sub-steps')) return undefined;
    throw error;
  }
}
