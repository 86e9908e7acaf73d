/** Each scheme's fixed steps, and its error against the solution. */
import { largest } from '../../runtime/numerics/matrix.js';
import type { PageModel, Setting } from '../data.js';
import { type Run, solverRun, steppedRun } from './runs.js';
import { type Solution, solutionOf, TOLERANCE } from './solution.js';

export interface Comparison {
  readonly setting: Setting;
  readonly solution: Solution;
  /** For each method. A run with no row after the first has no error. */
  readonly runs: readonly Run[];
  readonly errors: readonly (RunError | undefined)[];
  /** Why the reference stopped early, if it did. */
  readonly trouble?: string;
}

export interface RunError {
  /** The largest, relative to each species' peak. */
  readonly error: number;
  /** The time up to which it is under 1%, if it is ever over. */
  readonly closeUntil?: number;
  /** The last time at which it was measured. */
  readonly until: number;
}

export function compareSchemes(model: PageModel, setting: Setting): Comparison {
  const runs = model.methods.map((method) => steppedRun(model, method, setting));
  const { times } = runs.reduce((a, b) => (b.times.length > a.times.length ? b : a));
  const pace = { tolerance: TOLERANCE.reference, times };
  const reference =
    times.length > 1 ? solverRun(model, { ...setting, until: times.at(-1)! }, pace) : runs[0]!;
  const peaks = reference.values.map((values) => largest(values) || 1);
  const errors = runs.map((run) => {
    let found: RunError | undefined;
    for (let k = 1; Math.abs(run.times[k]! / reference.times[k]! - 1) < 1e-9; k++) {
      const error = largest(
        peaks.map((peak, i) => (run.values[i]![k]! - reference.values[i]![k]!) / peak),
      );
      found = {
        error: Math.max(error, found?.error ?? 0),
        until: run.times[k]!,
        closeUntil: found?.closeUntil ?? (error > 0.01 ? run.times[k - 1] : undefined),
      };
    }
    return found;
  });
  return {
    setting,
    solution: solutionOf(model, setting),
    runs,
    errors,
    trouble: times.length > 1 ? reference.trouble : undefined,
  };
}
