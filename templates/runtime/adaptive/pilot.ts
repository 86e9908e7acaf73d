/** What steers the adaptive solver when its run is one step of a stepper, and not a whole solution. */
import type { MethodName } from '../stability/step-limits.js';

/** The arrays of the eighth-order pair. */
export type PairWork = readonly [now: number[], trial: number[]];

export interface Pilot {
  /** The time of the first state. */
  readonly from: number;
  readonly firstStep: number;
  /** No stretch of time longer than this may count as an instant, for the fastest mode changes in it. */
  readonly longestInstant: number;
  /** The size under which the error of a signed variable no longer counts against its own value. */
  readonly floors: Float64Array;
  readonly work: PairWork;
  /** Is asked before each attempt for the longest step that it may take. Zero stops the run there. */
  longest(method: MethodName, t: number, state: Float64Array): number;
}
