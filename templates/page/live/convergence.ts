/** How each scheme's error falls with its step. */
import { largest } from '../../runtime/numerics/matrix.js';
import type { Point } from '../drawing/curves.js';
import type { Method, PageModel, Setting } from '../data.js';
import { MOST_WORK, refusalOf, solverRun, stepperFor, wholeRun } from './runs.js';

export interface Convergence {
  readonly span: number;
  /** For each method, pairs of a step and its error, coarsest first. */
  readonly errors: Point[][];
  readonly trouble?: string;
}

const CHECKPOINTS = 8;
const HALVINGS = 11;
/** A run with a larger error has blown up. */
const MOST_ERROR = 100;
/** The reference is made tighter only while it takes fewer steps than this, as a stiff one may not. */
const FEW_STEPS = 1500;
const LONGEST_WAIT = 200;

/** Errors are relative to each species' largest value. */
export function measureConvergence(model: PageModel, setting: Setting): Convergence {
  // Over a long span, errors of phase saturate and hide the order.
  const span = setting.until / 4;
  const interval = span / CHECKPOINTS;
  const short = { ...setting, until: span };
  let tolerance = 1e-6;
  for (const tighter of [1e-8, 1e-10, 1e-12]) {
    if (solverRun(model, short, { tolerance }).times.length > FEW_STEPS) break;
    tolerance = tighter;
  }
  const reference = solverRun(model, short, { tolerance, every: interval });
  const result = { span, errors: model.methods.map((): Point[] => []), trouble: reference.trouble };
  if (reference.trouble) return result;
  const sizes = reference.values.map((values) => largest(values) || 1);

  const errorAt = (k: number, state: ArrayLike<number>): number =>
    Math.max(...sizes.map((size, i) => Math.abs(state[i]! - reference.values[i]![k]!) / size));
  let solverSteps = 0;
  const errorOf = (method: Method, steps: number): number => {
    if (method.isWhole) {
      const run = wholeRun(model, method, { ...short, h: interval / steps }, interval);
      const errors = run.times.map((_, k) =>
        errorAt(
          k,
          run.values.map((values) => values[k]!),
        ),
      );
      return run.trouble ? NaN : Math.max(...errors);
    }
    const stepper = stepperFor(model, method, { ...setting, h: interval / steps });
    if (CHECKPOINTS * steps * stepper.substeps * method.cost > MOST_WORK / 2) return NaN;
    const state = Float64Array.from(setting.start);
    const deadline = performance.now() + LONGEST_WAIT;
    let error = 0;
    for (let k = 1; k <= CHECKPOINTS; k++) {
      if (performance.now() > deadline) return NaN;
      // An event may stop the run before the last checkpoint.
      if (!(reference.times[k]! > (k - 1e-6) * interval)) break;
      stepper.advance(state, steps, (k - 1) * interval);
      error = Math.max(error, errorAt(k, state));
    }
    solverSteps = stepper.solverSteps ?? 0;
    return solverSteps > (CHECKPOINTS * steps) / 2 ? NaN : error;
  };
  for (const [m, method] of model.methods.entries()) {
    for (let steps = 1; steps <= 2 ** HALVINGS; steps *= 2) {
      try {
        const before = solverSteps;
        const error = errorOf(method, steps);
        // The solver's error does not fall with h. Only the stops that every run makes can stay in.
        if (solverSteps < before / 2) result.errors[m] = [];
        // Below this the reference itself is in doubt.
        if (error < 100 * tolerance) break;
        if (error < MOST_ERROR) result.errors[m]!.push([interval / steps, error]);
      } catch (error) {
        refusalOf(error);
      }
    }
  }
  return result;
}

/** The slope over the three finest steps, or over two where there are no more. */
export function observedOrder(errors: readonly Point[]): number | undefined {
  const [coarse, middle, fine = middle] = errors.slice(-3);
  return coarse && fine && Math.log(coarse[1] / fine[1]) / Math.log(coarse[0] / fine[0]);
}
