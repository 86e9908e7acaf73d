/** The model's equilibria are fixed points of the step. */
import { type Check, type Expectations, figure, stateText, type Subject } from './subject.js';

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
      const scales = point.map((value, i) =>
        Math.max(Math.abs(value), expected.signed[i] || !value ? expected.sizes[i]! : 0),
      );
      if (distance(y, point, scales) < 1e-8) continue;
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
