/** Whether each hyperbolic equilibrium attracts or repels under the step as it does in the model. */
import { dot } from '../numerics/matrix.js';
import {
  affordable,
  type Check,
  type CheckedStepper,
  type Disturbance,
  type Expectations,
  figure,
  type Resting,
  stateText,
  type Subject,
  unlessRefused,
} from './subject.js';

/** Sub-steps times species, for one disturbance at one step size. */
const STABILITY_WORK = 2e5;

/** In the equilibrium's fastest time scale. */
const STABILITY_STEPS = [0.1, 0.3, 1, 3, 10, 30, 300, 1e4, 1e6];

/**
 * The logarithm of the growth or decay that settles it. To disagree with the model takes more than
 * any rise before a fall can give.
 */
const DECISIVE = { agreeing: 8, disagreeing: 25 };

/** A step that follows the model may leave an equilibrium and come back, once it spans this much growth. */
const ESCAPE = 10;

/**
 * Whether a disturbance grows. It is scaled back whenever it has changed much, so that it stays small
 * and above rounding however long it is followed. There is no answer if it changes too slowly.
 */
function grows(
  stepper: CheckedStepper,
  point: readonly number[],
  { scales, shift, rate, totals }: Disturbance,
  cost: number,
): boolean | undefined {
  const gap = Float64Array.from(shift);
  const y = Float64Array.from(point);
  const measure = (): number => {
    // A change in a total moves the equilibrium, and is no distance from it.
    for (const { weights, drift } of totals) {
      const change = dot(weights, gap);
      for (let i = 0; i < gap.length; i++) gap[i]! -= change * drift[i]!;
    }
    let size = 0;
    for (let i = 0; i < gap.length; i++)
      if (scales[i]) size = Math.max(size, Math.abs(gap[i]! / scales[i]!));
    return size;
  };
  const [up, down] =
    rate > 0
      ? [DECISIVE.agreeing, DECISIVE.disagreeing]
      : [DECISIVE.disagreeing, DECISIVE.agreeing];
  let size = measure();
  let growth = -Math.log(size);
  for (let work = 0; work < STABILITY_WORK; work += cost) {
    if (work === 0 || size > 4 || size < 0.25) {
      growth += Math.log(size);
      if (growth > up || growth < -down) return growth > 0;
      for (let i = 0; i < y.length; i++) y[i] = point[i]! + gap[i]! / size;
    }
    for (let i = 0; i < y.length; i++) if (!scales[i]) y[i] = point[i]!;
    stepper.step(y);
    for (let i = 0; i < y.length; i++) gap[i] = scales[i] ? y[i]! - point[i]! : 0;
    size = measure();
    if (!(size < Infinity)) return true;
  }
  return undefined;
}

/** Whether the equilibrium attracts under steps of `h`, if that can be told. */
export function attracts(
  subject: Subject,
  expected: Expectations,
  { point, disturbances }: Resting,
  h: number,
): boolean | undefined {
  let isDecided = true;
  for (const disturbance of disturbances) {
    const { stepper, cost = 0 } =
      affordable(subject, expected, h, 10 * STABILITY_WORK, 50 * STABILITY_WORK) ?? {};
    if (!stepper) return undefined;
    const outcome = unlessRefused(() =>
      grows(stepper, point, disturbance, cost / Math.sqrt(expected.stepCost)),
    );
    if (outcome) return false;
    if (outcome === undefined) isDecided = false;
  }
  return isDecided || undefined;
}

/** The steps to try. Those that are taken in parts stop short of an escape. */
export function stepsFor(
  subject: Subject,
  expected: Expectations,
  { timeScale, disturbances }: Resting,
): number[] {
  const longest = ESCAPE / Math.max(0, ...disturbances.map(({ rate }) => rate));
  const hasParts = (h: number): boolean =>
    expected.tolerance !== undefined ||
    expected.splitRate > 0 ||
    unlessRefused(() => subject.createStepper({ h }))?.substeps !== 1;
  const steps = STABILITY_STEPS.map((size) => size * timeScale);
  return [...new Set(steps.map((h) => (h > longest && hasParts(h) ? longest : h)))];
}

export function checkStability(subject: Subject, expected: Expectations): Check {
  const name = 'stability';
  const { equilibria } = expected;
  if (typeof equilibria === 'string') return { name, status: 'skipped', detail: equilibria };
  let [decided, open] = [0, 0];
  for (const resting of equilibria) {
    const { point, stable, disturbances } = resting;
    if (stable === undefined || disturbances.length === 0) continue;
    for (const h of stepsFor(subject, expected, resting)) {
      const settles = attracts(subject, expected, resting, h);
      if (settles === undefined) open++;
      else if (settles === stable) decided++;
      else {
        const [truth, outcome] = stable ? ['stable', 'repels'] : ['unstable', 'attracts'];
        return {
          name,
          status: 'failed',
          detail: `The equilibrium ${stateText(subject, point)} is ${truth}, but with h = ${figure(h)} it ${outcome}.`,
        };
      }
    }
  }
  if (decided === 0) {
    const reason = equilibria.some(({ stable }) => stable !== undefined)
      ? 'Each hyperbolic equilibrium is on the edge of the region.'
      : 'No equilibrium is hyperbolic.';
    return {
      name,
      status: 'skipped',
      detail: open > 0 ? 'Disturbances change too slowly to tell.' : reason,
    };
  }
  const rest = open > 0 ? ` ${open} more were too slow or too costly to tell.` : '';
  return {
    name,
    status: 'passed',
    detail: `Disturbances died out or grew as they do in the model in ${decided} runs, at small and large steps.${rest}`,
  };
}
