/** The `events` section. */
import { fail, halt, type Place, type Problems } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import type { Formula } from '../../model/model.js';
import { NOISE_NAME } from '../../model/space.js';
import { suggestChoice } from '../../model/suggest.js';
import type { ModelEvent, Schedule, Trigger } from '../../model/timeline.js';
import { mentions } from '../../algebra/traverse.js';
import type { Numbers } from '../formulas/numbers.js';
import type { Scope } from '../formulas/scope.js';
import type { Expansion } from '../indices/expansion.js';
import { labelOf } from '../indices/indices.js';
import { EVENT_KEYS, namesIn, SCHEDULE_KEYS, TRIGGER_KEYS } from '../keys.js';
import { named, type Named } from '../named.js';
import { asEntries, asList, asText, type Entry, type Item, textsIn } from '../text/document.js';
import { asChoice, asFields, asSwitch } from '../text/fields.js';

type Fields = Partial<Record<keyof typeof EVENT_KEYS, Entry>>;

export interface DraftEvent {
  readonly name: string;
  readonly fields: Fields;
  readonly set: readonly Named[];
  readonly place: Place;
}

/** An index in an event's times or condition makes one event for each value. One that is only in `set` does not. */
export function draftEvents(section: Item, expansion: Expansion, problems: Problems): DraftEvent[] {
  const fieldsOf = (item: Item): Fields =>
    asFields(item, 'an event', namesIn(EVENT_KEYS), problems);
  const copiesOf = (written: Item, number: number): DraftEvent[] => {
    const own = checked(fieldsOf(written), written.place);
    const deciding = [...namesIn(SCHEDULE_KEYS), ...namesIn(TRIGGER_KEYS)].flatMap((key) =>
      own[key] ? textsIn(own[key].value) : [],
    );
    const name = own.name ? asText(own.name.value, '"name"').value.trim() : `event ${number}`;
    if (name.length > LIMITS.nameLength)
      fail('limit', `a name may have ${LIMITS.nameLength} characters`, written.place);
    return expansion.copies(written, deciding).map(({ item, bindings }) => {
      const fields = fieldsOf(item);
      const labels = [...bindings].map(([index, at]) =>
        labelOf(expansion.indices.byName.get(index)!, at),
      );
      const set = expansion.entries(
        asEntries(fields.set?.value, '"set"', problems),
        false,
        bindings,
      );
      return {
        name: [name, ...labels].join('_'),
        fields,
        set: set.map((entry) => named(entry)),
        place: item.place,
      };
    });
  };
  const events: DraftEvent[] = [];
  for (const [k, item] of asList(
    section,
    '"events"',
    '- { every: 1, set: { x: 0.9 * x } }',
  ).entries())
    if (events.push(...(problems.attempt(() => copiesOf(item, k + 1)) ?? [])) > LIMITS.events)
      halt('limit', `a model may have ${LIMITS.events} events`, item.place);
  return events;
}

function checked(fields: Fields, place: Place): Fields {
  const [first, second] = [fields.at, fields.every, fields.when].filter(
    (field) => field !== undefined,
  );
  if (!first)
    fail(
      'missing-key',
      'this event does not say when it happens',
      place,
      'add "at", "every" or "when"',
    );
  if (second)
    fail(
      'duplicate-key',
      `one event has both "${first.key.value}" and "${second.key.value}"`,
      second.key.place,
      'make two events, or put the time in the condition',
    );
  const strays = [
    ...(fields.every ? [] : [fields.from, fields.until]).map((field) => ({
      field,
      needs: 'every',
    })),
    ...(fields.when ? [] : namesIn(TRIGGER_KEYS)).map((key) => ({
      field: fields[key],
      needs: 'when',
    })),
  ];
  for (const { field, needs } of strays)
    if (field)
      fail(
        'unknown-key',
        `"${field.key.value}" is only for an event with "${needs}"`,
        field.key.place,
        'remove it',
      );
  if (!fields.set && !fields.stop && !fields.name)
    fail(
      'missing-key',
      'this event does nothing',
      place,
      'add "set" or "stop: true", or a "name" to have its times listed',
    );
  return fields;
}

export function buildEvent(
  { name, fields, set, place }: DraftEvent,
  scope: Scope,
  numbers: Numbers,
): ModelEvent {
  const read = (item: Item, what: string): Formula => {
    const formula = scope.read(asText(item, what));
    if (mentions(formula.value, NOISE_NAME))
      fail(
        'misplaced-name',
        'an event cannot use noise()',
        formula.place,
        'it is for the initial fields of a spatial model',
      );
    return formula;
  };
  return {
    name,
    schedule: fields.when ? undefined : scheduleOf(fields, read, numbers),
    trigger: fields.when && triggerOf(fields, read),
    set: set.map((entry) => ({ ...read(entry.text, 'a value'), name: targetOf(entry, scope) })),
    stop: fields.stop !== undefined && asSwitch(fields.stop.value, '"stop"'),
    place,
  };
}

type Read = (item: Item, what: string) => Formula;

function targetOf({ name, place }: Named, { declarations }: Scope): string {
  const canBeSet = (each: string): boolean =>
    ['species', 'parameter'].includes(declarations.get(each)?.role ?? '');
  const role = declarations.get(name)?.role;
  if (canBeSet(name)) return name;
  if (role)
    fail(
      'misplaced-name',
      `an event cannot set the ${role} "${name}"`,
      place,
      'set a species or a parameter',
    );
  fail(
    'unknown-name',
    `"${name}" is not a species or a parameter`,
    place,
    suggestChoice(name, [...declarations.keys()].filter(canBeSet)),
  );
}

function scheduleOf(fields: Fields, read: Read, numbers: Numbers): Schedule {
  const time = (item: Item): Formula => {
    const formula = read(item, 'a time');
    numbers.valueOf(formula, 'the time of an event');
    return formula;
  };
  const at = fields.at?.value;
  const [every, from, until] = [fields.every, fields.from, fields.until].map(
    (field) => field && time(field.value),
  );
  if (every && !(numbers.valueOf(every, '"every"') > 0))
    fail(
      'invalid-value',
      '"every" must be positive',
      every.place,
      'give the time between two events',
    );
  return { at: (at?.kind === 'text' ? [at] : asList(at, '"at"')).map(time), every, from, until };
}

function triggerOf(fields: Fields, read: Read): Trigger {
  const formula = (key: 'when' | 'after' | 'priority'): Formula | undefined =>
    fields[key] && read(fields[key].value, `"${key}"`);
  const [when, after] = [formula('when')!, formula('after')];
  const values = fields.values && asChoice(fields.values.value, '"values"', EVENT_KEYS.values.enum);
  return {
    when,
    after,
    priority: formula('priority'),
    persistent: !fields.persistent || asSwitch(fields.persistent.value, '"persistent"'),
    initially: fields.initially !== undefined && asSwitch(fields.initially.value, '"initially"'),
    isEager: values ? values === 'triggered' : !after,
  };
}
