/** The events of a model, as data for `events.ts.hbs`. Each kind of formula is one routine for all of them. */
import type { ScheduledEvent } from '../../../../templates/runtime/timeline/calendar.js';
import type { TriggeredEvent } from '../../../../templates/runtime/timeline/triggers.js';
import { asNumber, type Expr } from '../../../algebra/expression.js';
import { mentions } from '../../../algebra/traverse.js';
import { safeForm } from '../../../analysis/positivity/safe-form.js';
import { coordinateNames } from '../../../analysis/space.js';
import { changingParameters } from '../../../model/model.js';
import { type ModelEvent, timesOf } from '../../../model/timeline.js';
import { compact } from '../../code/runs.js';
import { literal } from '../../code/text.js';
import { type Context, withInputs } from '../context.js';
import { type Routine, type RoutineView, routineView } from '../routines.js';

export interface EventsView {
  readonly routines: readonly RoutineView[];
  readonly valueCount: number;
  readonly changesParameters: boolean;
  /** Whether the values depend on the coordinates. */
  readonly isPlaced: boolean;
  readonly scheduled?: { readonly list: string; readonly timeCount: number };
  readonly triggered?: { readonly list: string; readonly counts: string };
}

export function eventFormulas({ set, trigger }: ModelEvent): Expr[] {
  return [...set, trigger?.after, trigger?.priority].flatMap((formula) => formula?.value ?? []);
}

export function eventsView(context: Context): EventsView | undefined {
  const { system } = context;
  const { model, names } = system;
  if (model.events.length === 0) return undefined;
  const places = new Map(names.map((name, i) => [name, i]));
  const [values, times] = [[] as Expr[], [] as Expr[]];
  const [scheduled, triggered] = [[] as ScheduledEvent[], [] as TriggeredEvent[]];
  for (const { name, set, stop, schedule, trigger } of model.events) {
    const [own, others] = [true, false].map((is) =>
      set.filter((each) => places.has(each.name) === is),
    );
    const plan = {
      name,
      first: values.length,
      species: own!.map((each) => places.get(each.name)!),
      parameters: others!.length > 0 ? others!.map((each) => each.name) : undefined,
      stop: stop || undefined,
    };
    for (const { value } of [...own!, ...others!]) values.push(value);
    if (schedule) {
      const { at, every, until } = schedule;
      scheduled.push({
        ...plan,
        times: times.length,
        listed: every ? undefined : at.length,
        isEndless: (every && !until) || undefined,
      });
      for (const time of timesOf(schedule)) times.push(time);
    } else if (trigger) {
      const [after, priority] = [trigger.after, trigger.priority].map(
        (each) => each && values.push(each.value) - 1,
      );
      const { persistent, initially, isEager } = trigger;
      triggered.push({
        ...plan,
        after,
        priority,
        lapses: !persistent || undefined,
        initially: initially || undefined,
        isLate: !isEager || undefined,
      });
    }
  }

  const { gaps, moments, truths } = system.conditions;
  const safe = (e: Expr): Expr => safeForm(e, system, 'rate');
  const sided = withInputs(
    { ...context, inputs: [] },
    [...gaps, ...moments].map(({ side }) => side),
  );
  const routine = (
    name: string,
    comment: string,
    formulas: Routine['formulas'],
    own = context,
  ): RoutineView => routineView(own, { name, comment, formulas });
  const ofTriggers = (): RoutineView[] => [
    routine(
      'eventGaps',
      'What each comparison in a condition takes the sign of.',
      gaps.map(({ formula }) => safe(formula)),
    ),
    routine(
      'eventMoments',
      'The times that conditions compare the time with.',
      moments.map(({ formula }) => formula),
    ),
    routine(
      'eventConditions',
      'Whether each condition holds, from the signs of those gaps and moments.',
      truths.map(asNumber),
      sided,
    ),
  ];
  return {
    routines: [
      routine(
        'eventValues',
        'The new values, delays and priorities of all the events.',
        values.map(safe),
      ),
      ...(scheduled.length > 0
        ? [routine('eventTimes', 'The times of the events that have them.', times)]
        : []),
      ...(triggered.length > 0 ? ofTriggers() : []),
    ],
    valueCount: values.length,
    changesParameters: changingParameters(model).size > 0,
    isPlaced: values.some((value) => mentions(value, new Set(coordinateNames(model)))),
    scheduled:
      scheduled.length > 0 ? { list: compact(scheduled), timeCount: times.length } : undefined,
    triggered:
      triggered.length > 0
        ? {
            list: compact(triggered),
            counts: literal({
              gaps: gaps.length,
              moments: moments.length,
              conditions: truths.length,
            }),
          }
        : undefined,
  };
}
