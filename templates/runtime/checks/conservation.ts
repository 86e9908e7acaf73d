/** The drift of each conserved total. */
import { dot } from '../numerics/matrix.js';
import { trialStates } from './states.js';
import {
  affordable,
  type Check,
  type Expectations,
  stateText,
  stepSizes,
  type Subject,
  unlessRefused,
} from './subject.js';

const ALLOWED_DRIFT = 1e-12;
const CONSERVATION_WORK = 1e6;

export function checkConservation(subject: Subject, expected: Expectations): Check {
  const name = 'conservation';
  const { totals } = expected;
  if (typeof totals === 'string') return { name, status: 'skipped', detail: totals };
  const states = trialStates(subject, expected, 12);
  const stepsTried = stepSizes(expected);
  let [observed, reached] = [0, 0];
  sizes: for (const h of stepsTried) {
    const { stepper, cost = Infinity } =
      affordable(subject, expected, h, 10 * CONSERVATION_WORK) ?? {};
    if (!stepper) break;
    const allowance = CONSERVATION_WORK / cost;
    const steps = Math.max(1, Math.min(50, Math.floor(allowance / states.length)));
    for (const start of states.slice(0, Math.max(1, allowance / steps))) {
      const y = Float64Array.from(start);
      stepper.reset?.();
      const isDone = unlessRefused(() => (stepper.advance(y, steps), true));
      if (!isDone && expected.tolerance !== undefined) break sizes;
      // The check of positivity tells a model that grows without bound from a fault.
      if (!isDone || !y.every(Number.isFinite)) continue;
      reached = h;
      for (const weights of totals) {
        // A scheme that is not positive can hold a small total in large numbers that cancel.
        const size = dot(
          weights.map(Math.abs),
          start.map((value, i) => Math.max(Math.abs(value), Math.abs(y[i]!))),
        );
        const drift = size < 1e-280 ? 0 : Math.abs(dot(weights, y) - dot(weights, start)) / size;
        // An implicit step rounds in proportion to h times its rates, which can far exceed the total.
        if (
          !(
            drift <=
            ALLOWED_DRIFT * (expected.stepCost > 1 ? Math.max(1, (30 * h) / expected.timeScale) : 1)
          )
        ) {
          return {
            name,
            status: 'failed',
            detail: `From ${stateText(subject, start)} with h = ${h}, a total changes by a relative ${drift.toPrecision(2)}.`,
          };
        }
        observed = Math.max(observed, drift);
      }
    }
  }
  if (reached === 0) return { name, status: 'skipped', detail: 'No run stayed finite.' };
  return {
    name,
    status: 'passed',
    observed,
    detail: `Totals drift by at most a relative ${observed.toPrecision(2)}, for h from ${stepsTried[0]} to ${reached}.`,
  };
}
