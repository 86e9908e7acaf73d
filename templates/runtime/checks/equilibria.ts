/** The model's equilibria under the step: fixed, and as stable as they are in the model. */
import { largest } from '../matrix.js';
import {
  affordable,
  type Check,
  type CheckedStepper,
  type Expectations,
  figure,
  stateText,
  type Subject,
  unlessRefused,
} from './subject.js';

function scalesOf(point: readonly number[], { initial }: Expectations): number[] {
  return point.map((value, i) => Math.abs(value) || Math.abs(initial[i]!) || largest(point) || 1);
}

function distance(a: ArrayLike<number>, b: ArrayLike<number>, scales: readonly number[]): number {
  let most = 0;
  for (let i = 0; i < scales.length; i++)
    most = Math.max(most, Math.abs(a[i]! - b[i]!) / scales[i]!);
  return most;
}

export function checkEquilibria(subject: Subject, expected: Expectations): Check {
  const name = 'equilibria';
  const { equilibria } = expected;
  if (typeof equilibria === 'string') return { name, status: 'skipped', detail: equilibria };
  for (const { point, timeScale } of equilibria) {
    // Longer steps would only magnify the rounding of an unstable point.
    for (const h of [0.1 * timeScale, timeScale, 3 * timeScale]) {
      const y = Float64Array.from(point);
      subject.createStepper({ h }).step(y);
      if (distance(y, point, scalesOf(point, expected)) < 1e-8) continue;
      return {
        name,
        status: 'failed',
        detail: `A step of ${figure(h)} moves the equilibrium ${stateText(subject, point)} to ${stateText(subject, y)}.`,
      };
    }
  }
  return {
    name,
    status: 'passed',
    detail:
      equilibria.length === 1
        ? 'The equilibrium is a fixed point.'
        : `All ${equilibria.length} equilibria are fixed points.`,
  };
}

/** Sub-steps times species, for one equilibrium at one step size. */
const STABILITY_WORK = 4e5;
const DISTURBANCE = 1e-7;

/** Whether a small disturbance dies out or grows. It is undefined if neither happens in time. */
function fate(
  stepper: CheckedStepper,
  point: readonly number[],
  stable: boolean,
  expected: Expectations,
): boolean | undefined {
  const scales = scalesOf(point, expected);
  const y = Float64Array.from(
    point,
    (value, i) =>
      value + DISTURBANCE * scales[i]! * (value === 0 ? 1 + Math.sin(i) / 2 : Math.cos(1 + 2 * i)),
  );
  const before = y.slice();
  // A conserved total keeps its share of the disturbance, so what has to die out is the motion.
  let [fastest, motion] = [0, 0];
  for (
    let work = 0;
    work < STABILITY_WORK;
    work += stepper.substeps * point.length * Math.sqrt(expected.stepCost)
  ) {
    before.set(y);
    stepper.step(y);
    const away = distance(y, point, scales);
    if (!(away < 1e4 * DISTURBANCE)) return false;
    motion = Math.max(distance(y, before, scales), 0.9 * motion);
    fastest = Math.max(fastest, motion);
    if (stable && (away < 1e-3 * DISTURBANCE || motion < 1e-5 * fastest + 1e-16)) return true;
  }
  return !stable && distance(y, point, scales) < 1e-3 * DISTURBANCE ? true : undefined;
}

export function checkStability(subject: Subject, expected: Expectations): Check {
  const name = 'stability';
  const { equilibria } = expected;
  if (typeof equilibria === 'string') return { name, status: 'skipped', detail: equilibria };
  let [decided, open] = [0, 0];
  for (const { point, stable, timeScale } of equilibria) {
    if (stable === undefined) continue;
    // Where a total drifts, one huge step carries a disturbance to another total's equilibrium.
    const huge = expected.drifts ? [] : [1e3, 1e6];
    for (const h of [0.3 * timeScale, 3 * timeScale, 30 * timeScale, ...huge]) {
      const stepper = affordable(subject, expected, h, 10 * STABILITY_WORK)?.stepper;
      const settles: boolean | undefined =
        stepper && unlessRefused((): boolean | undefined => fate(stepper, point, stable, expected));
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
  if (decided === 0)
    return {
      name,
      status: 'skipped',
      detail:
        open > 0 ? 'Disturbances change too slowly to tell.' : 'No equilibrium is hyperbolic.',
    };
  const rest = open > 0 ? ` ${open} more were too slow to tell.` : '';
  return {
    name,
    status: 'passed',
    detail: `Disturbances died out or grew as they do in the model in ${decided} runs, at small and large steps.${rest}`,
  };
}
