/** What a method for whole fields offers. */
import type { Advance } from '../stepping/fixed-steps.js';

export interface FieldMethod {
  /** Steps of one size. */
  advanceBy(h: number): Advance;
  /** Diffusion alone, over the time `h`. */
  diffuse(state: Float64Array, h: number): void;
  /** One step from `state` into `next`, with an estimate of its error. */
  attempt(state: Float64Array, next: Float64Array, error: Float64Array, t: number, h: number): void;
  /** The power of the step that the estimate falls with. */
  readonly errorOrder: number;
  /** The default tolerance. */
  readonly tolerance: number;
  /** Whether WebAssembly does the work. */
  readonly simd?: boolean;
}
