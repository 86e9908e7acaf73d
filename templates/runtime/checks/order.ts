/** The observed order of convergence to an independent solution. */
import { dot, largest, tabulate } from '../matrix.js';
import { type Check, type Expectations, figure, type Subject } from './subject.js';

/** The reference solution has twelve digits. */
const ERROR_FLOOR = 5e-11;

/** The slope of the least-squares line. */
export function fittedSlope(xs: readonly number[], ys: readonly number[]): number {
  const mean = xs.reduce((total, x) => total + x, 0) / xs.length;
  const centred = xs.map((x) => x - mean);
  return dot(centred, ys) / dot(centred, centred);
}

export function checkOrder(subject: Subject, { solution, order }: Expectations): Check {
  const name = 'order';
  if (typeof solution === 'string') return { name, status: 'skipped', detail: solution };
  const { from, span, states } = solution;
  const start = states[0]!;
  const interval = span / (states.length - 1);
  const scales = start.map((_, i) => largest(states.map((state) => state[i]!)) || 1);

  // Some schemes have an error constant that jumps with the step, so the fit takes many sizes.
  const runs: { h: number; error: number }[] = [];
  for (const steps of new Set(tabulate(45, (k) => Math.round(2 ** (k / 4))))) {
    const stepper = subject.createStepper({ h: interval / steps });
    const y = Float64Array.from(start);
    // Two copies side by side must go exactly as one does.
    const pair = Float64Array.from(start.flatMap((value) => [value, value]));
    const errors = states.slice(1).flatMap((state, k) => {
      stepper.advance(y, steps, from + k * interval);
      stepper.advanceMany(pair, steps, from + k * interval);
      return state.map((value, i) => (y[i]! - value) / scales[i]!);
    });
    if (!pair.every((value, at) => Object.is(value, y[at >> 1]))) {
      return {
        name,
        status: 'failed',
        detail: `advance and advanceMany differ with h = ${figure(interval / steps)}.`,
      };
    }
    const error = largest(errors);
    if (error < ERROR_FLOOR && steps > 2) break;
    if (!(error < ERROR_FLOOR)) runs.push({ h: interval / steps / stepper.substeps, error });
  }
  if (runs.length < 3)
    return {
      name,
      status: 'passed',
      detail:
        'Even coarse steps match the reference solution to ten digits, so no order can be fitted.',
    };

  const finest = runs.slice(-Math.min(20, Math.max(3, Math.ceil(runs.length / 2))));
  const observed = Number(
    fittedSlope(
      finest.map(({ h }) => Math.log(h)),
      finest.map(({ error }) => Math.log(error)),
    ).toFixed(3),
  );
  const { h, error } = runs[runs.length - 1]!;
  const detail = `Order ${observed.toFixed(2)} over ${finest.length} step sizes, where ${order} is expected. The relative error is ${error.toPrecision(2)} at h = ${figure(h)}.`;
  return {
    name,
    status: observed >= order - Math.max(0.25, 0.3 * (order - 2)) ? 'passed' : 'failed',
    observed,
    detail,
  };
}
