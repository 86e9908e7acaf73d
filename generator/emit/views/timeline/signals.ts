/** The tables and the past of a model, as data for `signals.ts.hbs`. */
import { symbol, TIME_NAME } from '../../../algebra/expression.js';
import { hasSignal, tableSource } from '../../../algebra/signal.js';
import { mentions } from '../../../algebra/traverse.js';
import type { Delays } from '../../../model/timeline.js';
import { localName } from '../../../schemes/program.js';
import { fromParameters } from '../../code/javascript.js';
import { decimalList, wholeList } from '../../code/packed.js';
import { quoted } from '../../code/text.js';
import type { Context } from '../context.js';
import { eventFormulas } from './events.js';
import { type RoutineView, routineView } from '../routines.js';

export interface SignalsView {
  readonly tables?: string;
  readonly past?: PastView;
  /** Whether any routine of the module reads one. */
  readonly isRead: boolean;
}

interface PastView {
  readonly history: RoutineView;
  readonly kept: string;
  readonly lags: string;
  readonly hasMovingLags: boolean;
}

export function signalsView(context: Context): SignalsView | undefined {
  const { model, signs, rates, conditions } = context.system;
  if (model.tables.length === 0 && !model.delays) return undefined;
  const tables = model.tables.map(({ name, between, times, values }) => {
    const { low, high } = signs.range(symbol(tableSource(name)));
    return `{ name: ${quoted(name)}, between: ${quoted(between)}, low: ${low}, high: ${high}, t: ${decimalList(times)}, values: ${decimalList(values)} }`;
  });
  const read = [
    ...rates,
    ...conditions.gaps.map(({ formula }) => formula),
    ...model.events.flatMap(eventFormulas),
  ];
  return {
    tables: tables.length > 0 ? `[${tables.join(', ')}]` : undefined,
    past: model.delays && pastView(context, model.delays),
    isRead: read.some(hasSignal),
  };
}

function pastView(context: Context, { species, lags }: Delays): PastView {
  const { model, names } = context.system;
  const places = new Map(names.map((name, i) => [name, i]));
  const kept = species.map((name) => places.get(name)!);
  const constant = lags.filter((lag) => !mentions(lag, TIME_NAME));
  return {
    history: routineView(context, {
      name: 'historyOf',
      comment:
        'The species that are read with a delay, before the start. The state is the initial one.',
      formulas: kept.map((i) => model.species[i]!.history?.value ?? symbol(names[i]!)),
      outputName: (k) => localName(species[k]!, 'History'),
    }),
    kept: wholeList(kept),
    lags: `[${constant.map(fromParameters).join(', ')}]`,
    hasMovingLags: constant.length < lags.length,
  };
}
