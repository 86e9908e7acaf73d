/** The parts of a model that a run must keep track of, once its formulas have been read. */
import { distinct, mentions } from '../../algebra/traverse.js';
import { fail, type Problems } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { changingParameters, type Model } from '../../model/model.js';
import { formulasOfEvent, type Table } from '../../model/timeline.js';
import type { DraftTable } from '../data/tables.js';
import type { Numbers } from '../formulas/numbers.js';
import { checkHistory, delaysOf, type Reading, readingsIn } from './delays.js';

type Rest = Omit<Model, 'tables' | 'delays'>;

export function withTimeline(
  model: Rest,
  drafts: readonly DraftTable[],
  numbers: Numbers,
  problems: Problems,
): Model {
  const { species, definitions, events, parameters } = model;
  const changing = changingParameters(model);
  const fixed = new Map(
    parameters.flatMap(({ name, value }) => (changing.has(name) ? [] : [[name, value] as const])),
  );
  const readings = [
    ...species.map(({ rate }) => rate),
    ...definitions,
    ...events.flatMap(formulasOfEvent),
    ...(model.scheme.options.rates ?? []),
  ].flatMap((formula) => problems.attempt(() => readingsIn([formula], fixed)) ?? []);
  const delays = delaysOf(
    readings,
    species.map(({ name }) => name),
  );
  for (const each of species)
    problems.attempt(() => checkHistory(each, delays?.lags ?? [], parameters));
  let rows = 0;
  const tables = drafts.flatMap((draft) => {
    if ((rows += draft.times.length) > LIMITS.tableRows)
      problems.add(
        'limit',
        `the tables may have ${LIMITS.tableRows} rows in all`,
        draft.place,
        'thin them',
      );
    return problems.attempt(() => tableOf(draft, readings, numbers)) ?? [];
  });
  for (const { schedule } of events)
    for (const time of schedule
      ? [...schedule.at, schedule.every, schedule.from, schedule.until]
      : [])
      if (time && mentions(time.value, changing))
        problems.add(
          'misplaced-name',
          'the times of an event cannot follow a parameter that an event changes',
          time.place,
          'use a condition, as in "when: t >= next"',
        );
  const whole = { ...model, tables, delays };
  if (model.space) problems.attempt(() => checkField(whole, changing));
  problems.raise();
  return whole;
}

function tableOf(draft: DraftTable, readings: readonly Reading[], numbers: Numbers): Table {
  const { name, times, values } = draft;
  const range = draft.range && numbers.range(draft.range);
  const outside = range ? values.findIndex((value) => value < range[0] || value > range[1]) : -1;
  if (outside >= 0)
    fail(
      'out-of-range',
      `"${name}" is ${values[outside]} at t = ${times[outside]}, outside its range [${range!.join(', ')}]`,
      draft.place,
      'change the data or the range',
    );
  return {
    ...draft,
    range,
    lags: distinct(readings.flatMap(({ owner, lag }) => (owner === name ? lag : []))),
  };
}

function checkField({ delays, events }: Model, changing: ReadonlySet<string>): void {
  if (delays)
    fail(
      'unsupported',
      'a delay is not supported in a field',
      delays.place,
      'model the lag as a chain of stages, or use patches with "indices"',
    );
  for (const { trigger, set } of events) {
    if (trigger)
      fail(
        'unsupported',
        'an event on a condition is not supported in a field',
        trigger.when.place,
        'give it times, and put the condition in its values',
      );
    const change = set.find(({ name }) => changing.has(name));
    if (change)
      fail(
        'unsupported',
        'an event that changes a parameter is not supported in a field',
        change.place,
        'make the parameter a table with "between: step"',
      );
  }
}
