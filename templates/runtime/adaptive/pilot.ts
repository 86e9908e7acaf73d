/** What steers the adaptive solver when its run is one step of a stepper, and not a whole solution. */
import type { MethodName } from '../stability/step-limits.js';

export interface Pilot {
  /** Is asked before each attempt for the longest step that it may take. */
  longest(method: MethodName, state: Float64Array): number;
  /** A Taylor step of up to this length is allowed anywhere. */
  readonly trusted: number;
  /** Is told of the steps that have been attempted, up to the time `t`. */
  count(attempts: number, t: number): void;
  /** Whether the state is beside an equilibrium whose growing modes `longest` protects. */
  knowsLimits(state: Float64Array): boolean;
}
