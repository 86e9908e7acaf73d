/** The times at which the spec says that something happens. */
import { evaluate } from '../../algebra/evaluate.js';
import { type Formula, type Model, sharedValues } from '../../model/model.js';
import type { Schedule } from '../../model/timeline.js';
import { rowsPassed } from './table-values.js';

/** The first that is after `t`, or at it too if `orAt`. */
export function nextTime(
  { at, every, from = every, until }: Schedule,
  model: Model,
  t: number,
  orAt: boolean = false,
): number {
  const valueOf = (formula: Formula): number => evaluate(formula.value, sharedValues(model));
  const isAhead = (time: number): boolean => (orAt ? time >= t : time > t + 1e-12 * Math.abs(t));
  if (!every)
    return at
      .map(valueOf)
      .filter(isAhead)
      .reduce((a, b) => Math.min(a, b), Infinity);
  const count = Math.max(0, Math.floor((t - valueOf(from!)) / valueOf(every)));
  const time = [0, 1, 2]
    .map((more) => valueOf(from!) + (count + more) * valueOf(every))
    .find(isAhead)!;
  return until && time > valueOf(until) + 1e-9 * valueOf(every) ? Infinity : time;
}

/** Of any event with times, or any row of a table. */
export function nextBreak(model: Model, t: number): number {
  const rows = model.tables.flatMap((table) =>
    table.lags.map((formula) => {
      const lag = evaluate(formula, sharedValues(model));
      return (table.times[rowsPassed(table, t - lag + 1e-12 * Math.abs(t))] ?? Infinity) + lag;
    }),
  );
  const events = model.events.flatMap(({ schedule }) =>
    schedule ? nextTime(schedule, model, t) : [],
  );
  return Math.min(...rows, ...events);
}
