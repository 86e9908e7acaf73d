/** What a method for whole fields offers. */
import type { Advance } from '../stepping/fixed-steps.js';

/** One way to take an adaptive step. */
export interface FieldStep {
  /** The power of the step that its estimate of the error falls with. */
  readonly errorOrder: number;
  /** Fills the `next` and the `error` of its course. */
  attempt(t: number, h: number): void;
  /** About the work of a step of that length from the present state, in evaluations of all the rates. */
  cost(h: number): number;
  /** The longest step that it may take from there. */
  longest?(): number;
}

/** The fields of an adaptive run, and the ways to step them. */
export interface FieldCourse {
  readonly state: Float64Array;
  readonly next: Float64Array;
  readonly error: Float64Array;
  readonly steps: readonly FieldStep[];
  /** Comes when `state` has changed. It `isNext` if it is just what the last attempt gave. */
  moved?(t: number, isNext: boolean): void;
}

export interface FieldMethod {
  /** Steps of one size. */
  advanceBy(h: number): Advance;
  /** All movement and no reaction, over the time `h` from `t`. */
  diffuse(state: Float64Array, h: number, t?: number): void;
  course(tolerance: number): FieldCourse;
  /** The default tolerance. */
  readonly tolerance: number;
  /** For each species, whether a step that makes it negative has failed. */
  readonly positive: readonly boolean[];
  /** Gives a function that looks at the fields after each step from these, and throws if they cannot be followed. */
  watch?(start: Float64Array): (t: number, state: Float64Array) => void;
  /** Whether WebAssembly does the work. */
  readonly simd?: boolean;
}
