/** The observed order of convergence to an independent solution. */
import { dot, largest, tabulate } from '../numerics/matrix.js';
import { type Check, type Expectations, figure, type Subject, unlessRefused } from './subject.js';

/** The reference solution has twelve digits. */
const ERROR_FLOOR = 5e-11;

/** The slope of the least-squares line. */
export function fittedSlope(xs: readonly number[], ys: readonly number[]): number {
  const mean = xs.reduce((total, x) => total + x, 0) / xs.length;
  const centred = xs.map((x) => x - mean);
  return dot(centred, ys) / dot(centred, centred);
}

export function checkOrder(
  subject: Subject,
  { solution, order, stepCost, tolerance }: Expectations,
): Check {
  const name = 'order';
  if (typeof solution === 'string') return { name, status: 'skipped', detail: solution };
  const { from, span, states } = solution;
  const start = states[0]!;
  const interval = span / (states.length - 1);
  const scales = start.map((_, i) => largest(states.map((state) => state[i]!)) || 1);

  const runs: { h: number; error: number }[] = [];
  const fit = (count: number): number => {
    const finest = runs.slice(-count);
    return fittedSlope(
      finest.map(({ h }) => Math.log(h)),
      finest.map(({ error }) => Math.log(error)),
    );
  };
  let [count, isExact] = [0, false];
  for (const steps of new Set(
    tabulate(stepCost > 50 ? 37 : start.length > 20 ? 45 : 61, (k) => Math.round(2 ** (k / 4))),
  )) {
    // Some schemes have an error constant that jumps with the step. They get a longer fit.
    if (steps > 2048 && count <= 20 && Math.abs(fit(count) - order) < 0.1) break;
    const stepper = subject.createStepper({ h: interval / steps });
    const y = Float64Array.from(start);
    // Two copies side by side must go exactly as one does.
    const pair = Float64Array.from(start.flatMap((value) => [value, value]));
    const errors = unlessRefused(() =>
      states.slice(1).flatMap((state, k) => {
        stepper.advance(y, steps, from + k * interval);
        stepper.advanceMany(pair, steps, from + k * interval);
        return state.map((value, i) => (y[i]! - value) / scales[i]!);
      }),
    );
    if (!errors) continue;
    if (!pair.every((value, at) => Object.is(value, y[at >> 1]))) {
      return {
        name,
        status: 'failed',
        detail: `advance and advanceMany differ with h = ${figure(interval / steps)}.`,
      };
    }
    const error = largest(errors);
    // A stop at a turn of the season is no large part.
    const isSolved = (stepper.solverSteps ?? 0) > steps / 2;
    isExact = error < ERROR_FLOOR && steps > 2 && !isSolved;
    if (isExact) break;
    // The solver's error does not fall with h, so the fit begins after the last step that it had a large part in.
    if (isSolved) {
      runs.length = 0;
      continue;
    }
    if (!(error < ERROR_FLOOR)) runs.push({ h: interval / steps / stepper.substeps, error });
    count = steps > 2048 ? runs.length - 10 : Math.min(20, Math.max(3, Math.ceil(runs.length / 2)));
  }
  if (runs.length < 3 && !isExact && tolerance !== undefined)
    return { name, status: 'skipped', detail: 'Even the shortest steps went to the solver.' };
  if (runs.length < 3 && !isExact)
    return { name, status: 'failed', detail: 'The module refused almost every step.' };
  if (runs.length < 3) {
    return {
      name,
      status: 'passed',
      detail:
        'Even coarse steps match the reference solution to ten digits, so no order can be fitted.',
    };
  }
  const observed = Number(fit(count).toFixed(3));
  const { h, error } = runs[runs.length - 1]!;
  const detail = `Order ${observed.toFixed(2)} over ${count} step sizes, where ${order} is expected. The relative error is ${error.toPrecision(2)} at h = ${figure(h)}.`;
  return {
    name,
    status: observed >= order - Math.max(0.25, 0.3 * (order - 2)) ? 'passed' : 'failed',
    observed,
    detail,
  };
}
