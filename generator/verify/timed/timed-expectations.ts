/** What the checks need to know of a model's events, tables and delays. */
import type { Expectations } from '../../../templates/runtime/checks/subject.js';
import { largest } from '../../../templates/runtime/numerics/matrix.js';
import { evaluate } from '../../algebra/evaluate.js';
import type { System } from '../../analysis/system.js';
import { sharedValues } from '../../model/model.js';
import type { Plan } from '../../schemes/plan.js';
import { rounded } from '../reference.js';
import { nextBreak } from './scheduled-times.js';
import { TimedRun } from './timed-run.js';

/** Long enough for a few of each thing that happens at a known time. */
export function reachOfTimeline({ model, conditions }: System): number {
  const times = [
    ...model.events.flatMap(({ schedule }) => {
      const { at = [], every, from } = schedule ?? {};
      return [...at, ...(from ? [from] : [])]
        .map(({ value }) => ({ value, count: 1 }))
        .concat(every ? { value: every.value, count: 5 } : []);
    }),
    ...conditions.moments.map(({ formula }) => ({ value: formula, count: 1 })),
    ...(model.delays?.lags ?? []).map((value) => ({ value, count: 5 })),
  ].map(({ value, count }) => count * evaluate(value, sharedValues(model)));
  return largest(
    [...times, ...model.tables.map((table) => table.times.at(-1)!)].filter(Number.isFinite),
  );
}

/** What one cut of a step costs, in steps: at a time that is known, and where it must be looked for. */
const CUT_COST = { known: 20, sought: 200 };

/** A guess at what the cuts in one unit of time cost. */
export function cutRate({ model, conditions }: System, timeScale: number): number {
  const known = model.events.map(({ schedule }) =>
    schedule?.every ? 1 / evaluate(schedule.every.value, sharedValues(model)) : 0,
  );
  const isSought = model.delays || conditions.gaps.length + conditions.moments.length > 0;
  return rounded(
    CUT_COST.known * known.reduce((a, b) => a + b, 0) +
      (isSought ? CUT_COST.sought / timeScale : 0),
    1,
  );
}

/** Whether an event may fire in a run that starts beside an equilibrium. */
export function disturbsEquilibria({ model, conditions }: System): boolean {
  return (
    conditions.moments.length > 0 ||
    model.events.some(({ schedule, trigger }) => schedule ?? trigger!.initially)
  );
}

/** The stretch for the order lasts from `fewest` to `most` rows of the course, to take in its first two cuts. */
const STRETCH_ROWS = { fewest: 3, most: 20 };

/** The start of the course again, to twelve digits, for the order through its first events. */
export function timedStretch(
  { system, method }: Plan,
  course: Expectations['course'],
  evaluations: number,
): Expectations['solution'] {
  if (typeof course === 'string') return course;
  const { model } = system;
  const { interval, states } = course;
  const longest = interval * Math.min(STRETCH_ROWS.most, states.length - 1);
  const scout = new TimedRun(system, states[0]!, evaluations);
  scout.rows(longest, 1);
  const lags = (model.delays?.lags ?? []).map((lag) => evaluate(lag, sharedValues(model)));
  const first = nextBreak(model, 0);
  const cuts = [
    ...new Set([
      ...scout.firings,
      first,
      first < Infinity ? nextBreak(model, first) : first,
      ...lags,
      ...lags.map((lag) => 2 * lag),
    ]),
  ]
    .filter((t) => t > 0 && t < longest)
    .sort((a, b) => a - b);
  const rows = Math.max(STRETCH_ROWS.fewest, Math.ceil((cuts[1] ?? cuts[0] ?? 0) / interval + 0.5));
  const span = Math.min(longest, rows * interval);
  if (scout.firstKink < span && method.tolerance === undefined)
    return 'The rates pass a switch before the first events are over, and this scheme keeps no order across one.';
  const ends = new TimedRun(system, states[0]!, evaluations).rows(span / 2, 2);
  if (ends.length < 3) return 'No solution could be followed through the first events.';
  return {
    from: 0,
    span,
    states: ends.map((state, row) => state.map((value) => rounded(value, row ? 12 : 17))),
  };
}
