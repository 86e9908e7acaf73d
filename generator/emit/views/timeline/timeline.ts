/** What a run keeps track of, as data for `timeline.ts.hbs` and `legs.ts.hbs`. */
import type { System } from '../../../analysis/system.js';
import { hasTimeline, remembers } from '../../../model/model.js';
import type { Plan } from '../../../schemes/plan.js';
import { checksConditions } from '../../../schemes/safe-rk4.js';
import { fromParameters, matrixFromParameters } from '../../code/javascript.js';
import { quoted } from '../../code/text.js';
import { runtimeName } from '../../template.js';
import type { Context } from '../context.js';
import { type EventsView, eventsView } from './events.js';
import { listOf } from '../straight.js';

export interface TimelineView {
  readonly events?: EventsView;
  /** The arguments of `timelineFor`. The type has a third, which is the start or a field's mesh. */
  readonly signature: string;
  readonly third: string;
  readonly isChanging: boolean;
  readonly hasTables: boolean;
  readonly hasPast: boolean;
  /** Each table with each of its lags. */
  readonly readers: string;
  readonly signals: string;
  readonly parts: string;
  /** What the options of a run and of a stepper have besides the usual, each after an `&`. */
  readonly optionTypes: string;
}

export interface LegsView {
  readonly size: number;
  readonly remembers: boolean;
  readonly isWatched: boolean;
  /** For a step that checks itself, where it `isWatched`. */
  readonly checked?: {
    readonly checksConditions: boolean;
    readonly tolerance: number;
    readonly totals: string;
  };
}

export function timelineView(context: Context): TimelineView | undefined {
  const { model } = context.system;
  if (!hasTimeline(model)) return undefined;
  const events = eventsView(context);
  const [hasTables, hasPast] = [model.tables.length > 0, model.delays !== undefined];
  const readers = model.tables.flatMap(({ lags }, k) =>
    lags.map((lag) => `[tables[${k}]!, ${fromParameters(lag)}]`),
  );
  const types = [
    ...(events ? [runtimeName('EventOptions')] : []),
    ...(hasTables
      ? [
          `${runtimeName('DataOptions')}<${model.tables.map(({ name }) => quoted(name)).join(' | ')}>`,
        ]
      : []),
  ];
  return {
    events,
    signature: listOf({ 'options, resolved': true, start: hasPast, mesh: !!events?.isPlaced }),
    third: model.space ? `mesh: ${runtimeName('Mesh')}` : 'start: readonly number[]',
    isChanging: events?.changesParameters ?? false,
    hasTables,
    hasPast,
    readers: `[${readers.join(', ')}]`,
    signals: `[${listOf({ '...tables': hasTables, '...past.signals': hasPast })}]`,
    parts: listOf({
      horizon: true,
      readers: hasTables,
      past: hasPast,
      effects: !!events,
      calendar: !!events?.scheduled,
      triggers: !!events?.triggered,
    }),
    optionTypes: types.map((type) => ` & ${type}`).join(''),
  };
}

/** Whether each step must be looked at as it is taken. */
export const isWatched = ({ model, conditions }: System): boolean =>
  model.delays !== undefined || conditions.gaps.length > 0;

/** The step `isStraight` if it is written out, and not taken by loops. */
export function legsView({ system, method, program }: Plan, isStraight: boolean): LegsView {
  const { model, names, totals } = system;
  const isChecked = isWatched(system) && program.check;
  return {
    size: names.length,
    remembers: remembers(model),
    isWatched: isWatched(system),
    checked: isChecked
      ? {
          checksConditions: isStraight && checksConditions(system),
          tolerance: method.tolerance!,
          totals: matrixFromParameters(model.extinctBelow ? [] : totals),
        }
      : undefined,
  };
}
