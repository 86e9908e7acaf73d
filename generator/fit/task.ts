/** A fit as plain data, which a worker thread can take without the compiler or the algebra. */
import type { NoiseName } from './noise.js';

/** The observations of one species or definition, in the order of time. A time may come more than once. */
export interface Series {
  readonly name: string;
  readonly times: Float64Array;
  readonly values: Float64Array;
}

export interface Unknown {
  readonly name: string;
  /** Whether it is the initial value of a species. */
  readonly isInitial: boolean;
  readonly guess: number;
  readonly low: number;
  readonly high: number;
  /** Whether it may be zero, where that is one of its bounds. */
  readonly mayBeZero: boolean;
}

/** What several unknowns must meet together. */
export interface Condition {
  readonly text: string;
  /** JavaScript in the list `values`, for a number that must not be negative. */
  readonly slack: string;
}

export interface Task {
  readonly unknowns: readonly Unknown[];
  readonly conditions: readonly Condition[];
  readonly noise: NoiseName;
  readonly from: number;
  readonly series: readonly Series[];
}

export function observationsIn(series: readonly Series[]): number {
  return series.reduce((total, { times }) => total + times.length, 0);
}
