/** Runs from random and boundary states, at steps from 0.001 to a million. */
import { largest, tabulate } from '../matrix.js';
import { sampler } from '../random.js';
import {
  affordableStepper,
  type Check,
  type Expectations,
  figure,
  stateText,
  STEP_SIZES,
  type Subject,
} from './subject.js';

/** Sub-steps times species, for each step size. */
const POSITIVITY_WORK = 6e6;

/** The initial state, then states of mixed sizes with species absent, subnormal or huge. */
export function trialStates({ initial, signed }: Expectations, count: number): number[][] {
  const random = sampler(7);
  return tabulate(count, (k) =>
    initial.map((value, i) => {
      if (k < 2) return k === 0 ? value : 0;
      const size = (Math.abs(value) || 1) * 10 ** ((k % 4 === 3 ? 12 : 4) * (random() - 0.5));
      if (signed[i]) return random() < 0.5 ? -size : size;
      const chance = k % 2 === 0 ? random() : 1;
      return chance < 0.35 ? 0 : chance < 0.42 ? 1e-300 : chance < 0.46 ? Number.MIN_VALUE : size;
    }),
  );
}

/** Whether a step from `state` left floating point by growing, rather than through a fault. */
function hasOverflowed(
  subject: Subject,
  state: Float64Array,
  h: number,
  substeps: number,
  t: number,
): boolean {
  const { step } = subject.createStepper({ h: h / substeps });
  const y = state.slice();
  let size = 0;
  for (let k = 0; k < substeps && y.every(Number.isFinite); k++) {
    size = largest([...y]);
    step(y, t + (k * h) / substeps);
  }
  return size > 1e12 && (size > 1e30 || y.some((value) => Math.abs(value) === Infinity));
}

export function checkPositivity(subject: Subject, expected: Expectations): Check {
  const name = 'positivity';
  const { species } = subject;
  const { signed, timeSpan } = expected;
  if (signed.every(Boolean))
    return { name, status: 'skipped', detail: 'Every variable is signed.' };
  const states = trialStates(expected, species.length > 50 ? 12 : 60);
  let [runs, overflows, reached] = [0, 0, 0];

  for (const h of STEP_SIZES) {
    const stepper = affordableStepper(subject, h, 4 * POSITIVITY_WORK);
    if (!stepper) break;
    reached = h;
    const allowance = POSITIVITY_WORK / (stepper.substeps * species.length);
    const steps = Math.max(1, Math.min(40, Math.floor(allowance / states.length)));
    for (const [k, start] of states.slice(0, Math.max(1, allowance / steps)).entries()) {
      const y = Float64Array.from(start);
      runs++;
      for (let n = 0; n < steps; n++) {
        const before = y.slice();
        const t = (timeSpan * k) / states.length + n * h;
        stepper.step(y, t);
        const negative = y.findIndex((value, i) => value < 0 && !signed[i]);
        const i = negative >= 0 ? negative : y.findIndex((value) => !Number.isFinite(value));
        if (i < 0) continue;
        if (negative < 0 && hasOverflowed(subject, before, h, stepper.substeps, t)) {
          overflows++;
          break;
        }
        return {
          name,
          status: 'failed',
          detail: `From ${stateText(subject, before)} a step of ${h} gives ${species[i]} = ${figure(y[i]!)}.`,
        };
      }
    }
  }
  if (runs === 0)
    return { name, status: 'skipped', detail: 'Even the smallest step needs too many sub-steps.' };
  const cut = reached < 1e6 ? ' Larger steps need too many sub-steps to try.' : '';
  const lost =
    overflows > 0 ? ` ${overflows} of them grew without bound and ended in overflow.` : '';
  return {
    name,
    status: 'passed',
    detail: `No negative value in ${runs} runs from random and boundary states, for h from 0.001 to ${reached}.${lost}${cut}`,
  };
}
