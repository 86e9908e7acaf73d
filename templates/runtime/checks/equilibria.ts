/** The model's equilibria are fixed points of the step. */
import { type Check, type Expectations, figure, stateText, type Subject } from './subject.js';

/** A point has twelve digits, and the model itself moves it by what that rounding does to its rates. */
function allowedMoves(
  subject: Subject,
  { signed, sizes }: Expectations,
  point: readonly number[],
  h: number,
): number[] {
  const n = point.length;
  const J = new Float64Array(n * n);
  subject.jacobian(Float64Array.from(point), J);
  return point.map((value, i) => {
    const size = Math.max(Math.abs(value), signed[i] || !value ? sizes[i]! : 0);
    const terms = point.reduce(
      (total, other, j) => total + (Math.abs(J[i * n + j]! * other) || 0),
      0,
    );
    return 1e-8 * size + 1e-10 * h * terms;
  });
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
      const allowed = allowedMoves(subject, expected, point, h);
      if (point.every((value, i) => Math.abs(y[i]! - value) <= allowed[i]!)) continue;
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
