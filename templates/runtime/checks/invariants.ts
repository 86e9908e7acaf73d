/** The bound on a total, and the first integrals, along adaptive runs from several starts. */
import { dot, largest, tabulate } from '../numerics/matrix.js';
import { isWithin } from '../stability/field.js';
import {
  type Check,
  type Expectations,
  figure,
  isRefusal,
  stateText,
  type Subject,
} from './subject.js';

/** The solver's tolerance, and how far a bound or an integral may be off as a share of its terms. */
const INVARIANT_ERROR = { tolerance: 1e-10, allowed: 1e-6 };

/** A run lasts so many of the model's time scales, and starts at these multiples of its sizes. */
const INVARIANT_RUNS = { span: 30, rows: 60, factors: [0.3, 1, 3, 10] };

/** `faultAt` says what is wrong at a row, if anything is. */
function alongRuns(
  name: Check['name'],
  subject: Subject,
  { sizes, timeScale, edges }: Expectations,
  faultAt: (start: readonly number[], y: Float64Array, t: number) => string | undefined,
): Check {
  const { span, rows, factors } = INVARIANT_RUNS;
  const starts = factors
    .map((factor, k) =>
      sizes.map((size, i) => factor * size * (1 + 0.5 * Math.sin(1 + 2 * i + 3 * k))),
    )
    .filter((start) => edges.every((edge) => isWithin(edge, start)));
  let [count, fault] = [0, undefined as string | undefined];
  for (const start of starts) {
    const initial = Object.fromEntries(subject.species.map((species, i) => [species, start[i]!]));
    const times = tabulate(rows, (k) => (span * timeScale * (k + 1)) / rows);
    try {
      subject.stream?.({ times, initial, tolerance: INVARIANT_ERROR.tolerance }, (t, y) => {
        count++;
        fault ??= faultAt(start, y, t);
      });
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
    if (fault)
      return { name, status: 'failed', detail: `From ${stateText(subject, start)}, ${fault}.` };
  }
  return count > 0
    ? {
        name,
        status: 'passed',
        detail: `It holds at ${count} times in ${starts.length} adaptive runs.`,
      }
    : { name, status: 'skipped', detail: 'No run could be made.' };
}

export function checkBound(subject: Subject, expected: Expectations): Check {
  const { weights, limit, rate } = expected.bound!;
  return alongRuns('bound', subject, expected, (start, y, t) => {
    const [first, now] = [dot(weights, start), dot(weights, y)];
    const most = rate > 0 ? limit + (first - limit) * Math.exp(-rate * t) : first;
    return now <= most + INVARIANT_ERROR.allowed * first
      ? undefined
      : `the total is ${figure(now)} at t = ${figure(t)}, over ${figure(most)}`;
  });
}

export function checkIntegrals(subject: Subject, expected: Expectations): Check {
  return alongRuns('integrals', subject, expected, (start, y, t) => {
    for (const { linear, logarithmic } of expected.integrals!) {
      const termsAt = (state: ArrayLike<number>): number[] =>
        linear.flatMap((weight, i) => [
          weight * state[i]!,
          logarithmic[i] ? logarithmic[i] * Math.log(state[i]!) : 0,
        ]);
      const [first, now] = [termsAt(start), termsAt(y)];
      const drift = now.reduce((total, term, k) => total + term - first[k]!, 0);
      // A species that has underflowed has lost its logarithm.
      const hasUnderflowed = logarithmic.some((weight, i) => weight !== 0 && y[i]! < 1e-300);
      if (
        !hasUnderflowed &&
        !(Math.abs(drift) <= INVARIANT_ERROR.allowed * largest([...first, ...now]))
      )
        return `a first integral has drifted by ${figure(drift)} at t = ${figure(t)}`;
    }
    return undefined;
  });
}
