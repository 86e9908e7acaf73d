/** The error of whole runs, at small and large steps, against an independent solution. */
import { largest, tabulate } from '../numerics/matrix.js';
import {
  affordable,
  type Check,
  type Course,
  type Expectations,
  figure,
  stateText,
  type Subject,
  unlessRefused,
} from './subject.js';

/** A run is accurate while every species is within this share of its peak. */
export const ACCURATE = 0.01;

/** One step may be off by this many tolerances: its estimate is no bound, and the solver takes several. */
const ALLOWED_TOLERANCES = 100;

/** A step that is kept may be off by this many. The most on 52 models from the literature is 2.5. */
const KEPT_TOLERANCES = 10;

/** Sub-steps times species, for one run. */
const ACCURACY_WORK = 4e6;

/** A run in `steps` steps to every `stride` rows of the reference. */
interface Pace {
  readonly steps: number;
  readonly stride: number;
}

interface Deviation {
  readonly h: number;
  readonly error: number;
  readonly species: string;
  /** The row from which the worst stretch began. */
  readonly row: number;
}

export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** With `restarts`, each stretch begins on the reference. There is none for a run that costs too much. */
function deviationAt(
  subject: Subject,
  expected: Expectations,
  { interval, states, peaks }: Course,
  { steps, stride }: Pace,
  restarts: boolean = false,
): Deviation | undefined {
  const h = (interval * stride) / steps;
  const limit = (ACCURACY_WORK * stride) / (steps * states.length);
  const stepper = affordable(subject, expected, h, limit, 20 * ACCURACY_WORK)?.stepper;
  const y = Float64Array.from(states[0]!);
  let worst = { h, error: 0, species: subject.species[0]!, row: 0 };
  for (let row = 0; row + stride < states.length; row += stride) {
    if (restarts) y.set(states[row]!);
    if (!stepper || !unlessRefused(() => (stepper.advance(y, steps, row * interval), true)))
      return undefined;
    for (const [i, value] of states[row + stride]!.entries()) {
      const error = Number.isFinite(y[i]) ? Math.abs(y[i]! - value) / peaks[i]! : Infinity;
      if (error > worst.error) worst = { h, error, species: subject.species[i]!, row };
    }
  }
  return worst;
}

/** From the whole course in one step down to a step that is `2^halvings` times shorter than a row. */
function pacesOf({ states }: Course, halvings: number): Pace[] {
  const strides = [64, 32, 16, 8, 4, 3, 2].filter((stride) => stride < states.length);
  const counts = new Set(tabulate(2 * halvings + 1, (k) => Math.round(2 ** (k / 2))));
  return [
    ...strides.map((stride) => ({ steps: 1, stride })),
    ...[...counts].map((steps) => ({ steps, stride: 1 })),
  ];
}

/**
 * The worst relative error of a step that the stepper kept, against eight shorter ones. Steps grow
 * until none is kept, so the last to be tried are those at the edge of its own test.
 */
function worstKeptStep(subject: Subject, { signed }: Expectations, course: Course): Deviation {
  const { interval, states, peaks } = course;
  let worst = { h: 0, error: 0, species: subject.species[0]!, row: 0 };
  for (let h = interval / 32, isAnyKept = true; isAnyKept && h < 4 * interval; h *= 1.2) {
    const [whole, parts] = [h, h / 8].map((size) => subject.createStepper({ h: size }));
    isAnyKept = false;
    for (const [row, start] of states.slice(0, -1).entries()) {
      const [y, finer] = [Float64Array.from(start), Float64Array.from(start)];
      const before = whole!.solverSteps;
      whole!.step(y, row * interval);
      if (whole!.solverSteps !== before) continue;
      isAnyKept = true;
      parts!.advance(finer, 8, row * interval);
      for (const [i, value] of finer.entries()) {
        const size = largest([value, start[i]!, (signed[i] ? 1 : 1e-3) * peaks[i]!]);
        const error = Math.abs(y[i]! - value) / size;
        if (error > worst.error) worst = { h, error, species: subject.species[i]!, row };
      }
    }
  }
  return worst;
}

function checkEveryStep(
  subject: Subject,
  expected: Expectations,
  course: Course,
  tolerance: number,
): Check {
  const name = 'accuracy';
  const runs: Deviation[] = [];
  for (const pace of pacesOf(course, 6)) {
    const run = deviationAt(subject, expected, course, pace);
    if (!run) continue;
    if (run.error > ACCURATE) {
      const detail = `With h = ${figure(run.h)}, "${run.species}" is off by ${percent(run.error)} of its peak, at a tolerance of ${tolerance}.`;
      return { name, status: 'failed', observed: run.error, detail };
    }
    runs.push(run);
    // A model that forgets its errors can keep a whole run accurate though single steps are not.
    const step =
      pace.stride <= 2 && !expected.remembers && deviationAt(subject, expected, course, pace, true);
    if (step && step.error > ALLOWED_TOLERANCES * Math.max(tolerance, course.precision)) {
      const detail = `From ${stateText(subject, course.states[step.row]!)} with h = ${figure(step.h)}, "${step.species}" is soon off by ${step.error.toPrecision(2)} of its peak, far more than the tolerance of ${tolerance}.`;
      return { name, status: 'failed', observed: step.error, detail };
    }
  }
  const kept = expected.remembers
    ? undefined
    : unlessRefused(() => worstKeptStep(subject, expected, course));
  if (kept && kept.error > KEPT_TOLERANCES * Math.max(tolerance, course.precision)) {
    const detail = `From ${stateText(subject, course.states[kept.row]!)} a step of h = ${figure(kept.h)} is kept, though "${kept.species}" is off by ${kept.error.toPrecision(2)} of itself and the tolerance is ${tolerance}.`;
    return { name, status: 'failed', observed: kept.error, detail };
  }
  if (runs.length === 0) return { name, status: 'skipped', detail: 'Every step is refused.' };
  const observed = largest(runs.map(({ error }) => error));
  const range = `${figure(runs[runs.length - 1]!.h)} to ${figure(runs[0]!.h)}`;
  const detail = `Within ${observed.toPrecision(2)} of each species' peak up to t = ${figure(endOf(course))}, for h from ${range}.`;
  return { name, status: 'passed', observed, detail };
}

const endOf = ({ interval, states }: Course): number => interval * (states.length - 1);

function findLongestStep(subject: Subject, expected: Expectations, course: Course): Check {
  const name = 'accuracy';
  const scope = `${percent(ACCURATE)} of each species' peak up to t = ${figure(endOf(course))}`;
  // A long step can land near the truth by luck, so the next two must be accurate too.
  let accurate: Deviation[] = [];
  let finest: Pace | undefined;
  for (const pace of pacesOf(course, 18)) {
    const run = deviationAt(subject, expected, course, pace);
    if (!run) continue;
    finest = pace;
    accurate = run.error <= ACCURATE ? [...accurate, run] : [];
    if (accurate.length === 3) break;
  }
  if (accurate[0]) {
    const detail = `Within ${scope} for h up to ${figure(accurate[0].h)}. Longer steps may be far off.`;
    return { name, status: 'passed', observed: accurate[0].h, detail };
  }
  if (!finest) return { name, status: 'skipped', detail: 'Every step is refused.' };
  const opening = { ...course, states: course.states.slice(0, finest.stride + 1) };
  const { h, error } = deviationAt(subject, expected, opening, finest)!;
  return error > ACCURATE && finest.steps > 1000
    ? {
        name,
        status: 'failed',
        detail: `Even with h = ${figure(h)} the run is off by ${percent(error)} of a peak at t = ${figure(endOf(opening))}.`,
      }
    : {
        name,
        status: 'skipped',
        detail: `No step down to ${figure(h)} stays within ${scope}, and shorter ones cost too much to try.`,
      };
}

/** A scheme that controls its error must be accurate at every step. For another, its longest accurate step is found. */
export function checkAccuracy(subject: Subject, expected: Expectations): Check {
  const { course, tolerance } = expected;
  if (typeof course === 'string') return { name: 'accuracy', status: 'skipped', detail: course };
  return tolerance === undefined
    ? findLongestStep(subject, expected, course)
    : checkEveryStep(subject, expected, course, tolerance);
}
