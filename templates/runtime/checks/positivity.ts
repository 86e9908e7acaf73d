/** Runs from random and boundary states, at steps from tiny to huge. */
import { largest } from '../numerics/matrix.js';
import { isDefinedAt, trialStates } from './states.js';
import {
  affordable,
  type CheckedStepper,
  isRefusal,
  type Check,
  type Expectations,
  figure,
  stateText,
  stepSizes,
  type Subject,
} from './subject.js';

/** Sub-steps times species, for each step size. */
const POSITIVITY_WORK = 2e6;

/** Whether a step from `state` left floating point by growing, rather than through a fault. */
function hasOverflowed(
  subject: Subject,
  expected: Expectations,
  state: Float64Array,
  h: number,
  t: number,
  depth: number = 12,
): boolean {
  const { sizes, timeScale } = expected;
  const sizeOf = (values: Iterable<number>): number =>
    largest([...values].map((value, i) => value / sizes[i]!));
  const rates = new Float64Array(state.length);
  const ratesAt = (point: Float64Array): number[] => {
    subject.rhs(point, rates, undefined, t);
    return [...rates];
  };
  const slope = ratesAt(state);
  if (
    sizeOf(state) > 1e30 ||
    slope.some((rate, i) => Math.abs((rate * timeScale) / sizes[i]!) > 1e100)
  )
    return true;
  // An exponential overflows at a modest state, perhaps in a stage. Lifting zeros rules out 0/0.
  const lifted = state.map((value, i) =>
    Math.abs(value) < 1e-6 * sizes[i]! ? 1e-6 * sizes[i]! : value,
  );
  const ahead = lifted.map((value, i) => value + Math.max(0, h * slope[i]! || 0));
  if (
    [lifted, ahead].some(
      (point) => sizeOf(point) > 10 && !(sizeOf(ratesAt(point)) * timeScale < 1e100),
    )
  )
    return true;
  if (depth === 0) return sizeOf(state) > 1e9;

  // Shorter steps show what happened on the way.
  const { step } = subject.createStepper({ h: h / 16 });
  const y = state.slice();
  for (let k = 0; k < 16; k++) {
    const before = y.slice();
    step(y, t + (k * h) / 16);
    if (!y.every(Number.isFinite))
      return hasOverflowed(subject, expected, before, h / 16, t + (k * h) / 16, depth - 1);
  }
  return sizeOf(y) > 1e30;
}

/** What went wrong in a run, if anything did. */
function trial(
  subject: Subject,
  expected: Expectations,
  stepper: CheckedStepper,
  y: Float64Array,
  h: number,
  steps: number,
  t: number,
): string | undefined {
  const { signed, tolerance } = expected;
  const before = y.slice();
  stepper.reset?.();
  try {
    for (let n = 0; n < steps; n++) {
      before.set(y);
      stepper.step(y, t + n * h);
      const negative = y.findIndex((value, i) => value < 0 && !signed[i]);
      const i = negative >= 0 ? negative : y.findIndex((value) => !Number.isFinite(value));
      if (i < 0) continue;
      // The adaptive solver follows a blow-up to its end, and tells it from a rate that has no value.
      const hasGrown = (): boolean =>
        tolerance === undefined
          ? hasOverflowed(subject, expected, before, h, t + n * h)
          : y[i] === Infinity || hasOverflowed(subject, expected, before, h, t + n * h, 0);
      if (negative < 0 && !isDefinedAt(subject, expected, before, t + n * h)) return 'undefined';
      if (negative < 0 && hasGrown()) return 'overflow';
      return `From ${stateText(subject, before)} a step of ${h} gives ${subject.species[i]} = ${figure(y[i]!)}.`;
    }
  } catch (error) {
    if (isRefusal(error)) return 'refused';
    throw error;
  }
  return undefined;
}

export function checkPositivity(subject: Subject, expected: Expectations): Check {
  const name = 'positivity';
  if (expected.signed.every(Boolean))
    return { name, status: 'skipped', detail: 'Every variable is signed.' };
  const states = trialStates(subject, expected, subject.species.length > 50 ? 12 : 60);
  const steps = stepSizes(expected);
  let [runs, overflows, strays, reached] = [0, 0, 0, 0];

  sizes: for (const h of steps) {
    const { stepper, cost = Infinity } =
      affordable(subject, expected, h, 12 * POSITIVITY_WORK) ?? {};
    if (!stepper) break;
    const allowance = POSITIVITY_WORK / cost;
    const count = Math.max(1, Math.min(40, Math.floor(allowance / states.length)));
    for (const [k, start] of states.slice(0, Math.max(1, allowance / count)).entries()) {
      const outcome = trial(
        subject,
        expected,
        stepper,
        Float64Array.from(start),
        h,
        count,
        expected.remembers ? 0 : (expected.timeSpan * k) / states.length,
      );
      if (outcome === 'refused' && (k === 0 || expected.tolerance !== undefined)) break sizes;
      if (outcome === 'refused') continue;
      if (outcome === 'overflow') overflows++;
      else if (outcome === 'undefined') strays++;
      else if (outcome) return { name, status: 'failed', detail: outcome };
      runs++;
      reached = h;
    }
  }
  if (runs === 0)
    return {
      name,
      status: 'skipped',
      detail: 'Even the smallest step is refused, or costs too much to try.',
    };
  const cut =
    reached < steps[steps.length - 1]! ? ' Larger steps are refused, or cost too much to try.' : '';
  const lost =
    overflows > 0
      ? ` ${overflows} of them ended in overflow, where the state or a rate is unbounded.`
      : '';
  const strayed = strays > 0 ? ` ${strays} came to where the model is undefined.` : '';
  return {
    name,
    status: 'passed',
    detail: `No negative value in ${runs} runs from random and boundary states, for h from ${steps[0]} to ${reached}.${lost}${strayed}${cut}`,
  };
}
