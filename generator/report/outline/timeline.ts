/** The events, tables and histories of a model. */
import { symbol } from '../../algebra/expression.js';
import { tableSource } from '../../algebra/signal.js';
import { conditionOf } from '../../analysis/events/conditions.js';
import type { System } from '../../analysis/system.js';
import type { ModelEvent, Schedule, Table, Trigger } from '../../model/timeline.js';
import { brief } from '../../schemes/warnings.js';
import { equals, labelled, line, type Line, listed, type Piece, type Section } from './lines.js';

/** Of events, of tables, and of the times or the values of one event. */
const MOST_LISTED = 12;

function shortened<T>(items: readonly T[], more: (text: string) => T): T[] {
  const rest = items.length - MOST_LISTED;
  return rest > 1 ? [...items.slice(0, MOST_LISTED), more(`and ${rest} more`)] : [...items];
}

const bare = (right: Parameters<typeof equals>[1]): Piece => ({
  left: { words: '' },
  relation: '',
  right,
});

function schedulePieces({ at, every, from, until }: Schedule): Piece[] {
  if (!every)
    return [
      'at ',
      ...listed(
        shortened(
          at.map(({ value }) => bare(value)),
          String,
        ),
      ),
    ];
  return [
    'every ',
    bare(every.value),
    ...(from ? [' from ', bare(from.value)] : []),
    ...(until ? [' until ', bare(until.value)] : []),
  ];
}

function triggerPieces(trigger: Trigger): Piece[] {
  const { after } = trigger;
  return [...(after ? [bare(after.value), ' after '] : ['when ']), bare(conditionOf(trigger))];
}

function eventLine({ name, schedule, trigger, set, stop }: ModelEvent): Line {
  const changes = set.map((each): Piece => ({
    left: { name: each.name },
    relation: '←',
    right: each.value,
  }));
  const effects = [...shortened(changes, String), ...(stop ? ['stop'] : [])];
  const time = schedule ? schedulePieces(schedule) : triggerPieces(trigger!);
  return labelled(
    1,
    name.slice(0, 30),
    ...time,
    effects.length > 0 ? ': ' : '',
    ...listed(effects),
  );
}

function tableLine({ name, times, values, between }: Table, { signs }: System): Line {
  const [least, most] = [Math.min, Math.max].map((pick) =>
    brief(values.reduce((a, b) => pick(a, b))),
  );
  const { low, high } = signs.range(symbol(tableSource(name)));
  const ends = [
    ...(low > -Infinity ? [`at least ${brief(low)}`] : []),
    ...(high < Infinity ? [`at most ${brief(high)}`] : []),
  ];
  const assumed = ends.length > 0 ? ` The proofs take it as ${ends.join(' and ')}.` : '';
  return labelled(
    1,
    name,
    `${times.length} rows from t = ${brief(times[0]!)} to ${brief(times.at(-1)!)}, ${between}, with values from ${least} to ${most}.${assumed}`,
  );
}

export function timelineSections(system: System): Section[] {
  const { events, tables, species, delays } = system.model;
  const histories = species.flatMap(({ name, history }) =>
    history && delays ? line(1, equals({ name }, history.value)) : [],
  );
  return [
    { heading: 'Events', lines: events.map(eventLine) },
    { heading: 'Data', lines: tables.map((table) => tableLine(table, system)) },
    { heading: 'Before the start', lines: histories },
  ]
    .filter(({ lines }) => lines.length > 0)
    .map(({ heading, lines }) => ({ heading, lines: shortened(lines, (text) => line(1, text)) }));
}
