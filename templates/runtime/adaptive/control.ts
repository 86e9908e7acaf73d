/** The length of the next step. */
import { TAYLOR_GROWTH } from './methods/glide.js';
import type { Method, Step } from './step.js';

/**
 * The next step is `safety` times the one that would just meet the tolerance, within these factors of
 * the last. A step with no estimate is cut by `blind`.
 */
const STEP_CONTROL = { safety: 0.85, least: 0.2, most: 10, blind: 0.5 };

/** A step that took a falling species past zero is tried again at this share of the time that it had left. */
const NEARLY_GONE = 0.999;

export class StepControl {
  h = 0.5;
  /** The attempts that have failed since the last that did not. */
  failures = 0;

  /** A step that `isCut` short of its proposal says nothing against that. */
  accept(step: Step, method: Method, error: number, isCut: boolean): void {
    const { safety, most } = STEP_CONTROL;
    const factor =
      method.name === 'taylor' ? TAYLOR_GROWTH : safety * error ** (-1 / method.errorOrder);
    const grown = step.h * Math.min(this.failures > 0 ? 1 : most, factor);
    this.h = isCut && factor > 1 ? Math.max(this.h, grown) : grown;
    this.failures = 0;
  }

  reject({ h, z, slope, culprit }: Step, method: Method, error: number): void {
    const { safety, least, blind } = STEP_CONTROL;
    const left = (-NEARLY_GONE * z[culprit]!) / slope[culprit]!;
    if (error > 1) this.h = h * Math.max(least, safety * error ** (-1 / method.errorOrder));
    else this.h = left > 0 && left < NEARLY_GONE * h ? left : blind * h;
    this.failures++;
  }
}
