/** How each scheme's error falls with its step. */
import { largest } from '../runtime/matrix.js';
import type { Point } from './curves.js';
import type { Method, PageModel, Setting } from './data.js';
import { adaptiveRun, MOST_WORK, refusalOf, stepperFor } from './runs.js';

export interface Convergence {
  readonly span: number;
  /** For each method, pairs of a step and its error, coarsest first. */
  readonly errors: Point[][];
  readonly trouble?: string;
}

const CHECKPOINTS = 8;
const HALVINGS = 11;
/** Below this the reference itself is in doubt, and above that a run has blown up. */
const [LEAST_ERROR, MOST_ERROR] = [1e-10, 100];
const LONGEST_WAIT = 200;

/** Yields the results so far after each run. Errors are relative to each species' largest value. */
export function* measureConvergence(
  model: PageModel,
  setting: Setting,
): Generator<Convergence, void> {
  // Over a long span, errors of phase saturate and hide the order.
  const span = setting.until / 4;
  const interval = span / CHECKPOINTS;
  const reference = adaptiveRun(model, { ...setting, until: span }, 1e-12, interval);
  const result = { span, errors: model.methods.map((): Point[] => []), trouble: reference.trouble };
  yield result;
  if (reference.trouble) return;
  const sizes = reference.values.map((values) => largest(values) || 1);

  const errorOf = (method: Method, steps: number): number => {
    const stepper = stepperFor(model, method, { ...setting, h: interval / steps });
    if (CHECKPOINTS * steps * stepper.substeps * method.cost > MOST_WORK / 2) return NaN;
    const state = Float64Array.from(setting.start);
    const deadline = performance.now() + LONGEST_WAIT;
    let error = 0;
    for (let k = 1; k <= CHECKPOINTS; k++) {
      if (performance.now() > deadline) return NaN;
      stepper.advance(state, steps, (k - 1) * interval);
      for (let i = 0; i < state.length; i++)
        error = Math.max(error, Math.abs(state[i]! - reference.values[i]![k]!) / sizes[i]!);
    }
    return error;
  };
  for (const [m, method] of model.methods.entries()) {
    for (let steps = 1; steps <= 2 ** HALVINGS; steps *= 2) {
      try {
        const error = errorOf(method, steps);
        if (error < LEAST_ERROR) break;
        if (error < MOST_ERROR) result.errors[m]!.push([interval / steps, error]);
      } catch (error) {
        refusalOf(error);
      }
      yield result;
    }
  }
}

/** The slope over the three finest steps. */
export function observedOrder(errors: readonly Point[]): number | undefined {
  const [coarse, , fine] = errors.slice(-3);
  return coarse && fine && Math.log(coarse[1] / fine[1]) / Math.log(coarse[0] / fine[0]);
}
