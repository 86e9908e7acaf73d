/** SBML's events. A spec's events have the same rules, so only the targets need translating. */
import { fail, type Place } from '../../model/diagnostic.js';
import { named, over, type Term, times } from '../term.js';
import type { ImportedEvent, Translation } from '../translation.js';
import { mathOf } from './mathml.js';
import { isAmount } from './species.js';
import { labelOf, type Symbols } from './symbols.js';
import { flagOf, required } from './values.js';
import { attribute, childOf, type Element, itemsOf, textOf } from './xml.js';

/** Level 2 lacks some of these attributes, and acts as if they were true. */
const isOn = (element: Element, name: string): boolean =>
  !attribute(element, name) || flagOf(element, name);

/** There is none if it has no trigger, and so never fires. */
export function eventOf(
  event: Element,
  symbols: Symbols,
  translation: Translation,
): ImportedEvent | undefined {
  const read = (owner?: Element): Term | undefined => {
    const math = mathOf(owner);
    return math && symbols.math.read(math, symbols.lookup);
  };
  const trigger = childOf(event, 'trigger');
  const [when, after, priority] = [
    trigger,
    childOf(event, 'delay'),
    childOf(event, 'priority'),
  ].map(read);
  const name = textOf(event, 'id');
  if (!when) {
    translation.notes.add(`The event${name ? ` "${name}"` : ''} has no trigger, and never fires.`);
    return undefined;
  }
  const isEager = isOn(event, 'useValuesFromTriggerTime');
  const given = new Map<string, Term>();
  for (const assignment of itemsOf(event, 'listOfEventAssignments')) {
    const { value: id, place } = required(assignment, 'variable');
    const value = read(assignment);
    if (given.has(id))
      fail('duplicate-name', `this event sets "${id}" twice`, place, 'keep only one');
    if (value) given.set(checkedTarget(id, place, symbols), value);
  }
  return {
    name,
    description: labelOf(event),
    when,
    after,
    priority,
    set: settingsFor(given, symbols, isEager && after ? event.place : undefined),
    flags: {
      persistent: isOn(trigger!, 'persistent') ? undefined : 'false',
      initially: isOn(trigger!, 'initialValue') ? undefined : 'true',
      values: isEager === !after ? undefined : isEager ? 'triggered' : 'fired',
    },
    place: event.place,
  };
}

function checkedTarget(id: string, place: Place, symbols: Symbols): string {
  symbols.lookup(id, place);
  const element = symbols.elements.get(id)!;
  const fault =
    element.name === 'reaction'
      ? 'a reaction'
      : flagOf(element, 'constant')
        ? 'constant'
        : symbols.assigned.has(id) && 'given by a rule';
  if (fault)
    fail(
      'misplaced-name',
      `"${id}" is ${fault}, so no event can set it`,
      place,
      'remove the <eventAssignment>',
    );
  return id;
}

/**
 * A new concentration counts in the volume before the event, and a new volume leaves amounts as they are.
 * An event that is `stale` works its values out before it fires, when the volume may be another.
 */
function settingsFor(
  given: ReadonlyMap<string, Term>,
  symbols: Symbols,
  stale?: Place,
): ImportedEvent['set'] {
  const set = new Map<string, Term>();
  const needsSize = (species: string): void => {
    if (stale)
      fail(
        'unsupported',
        `a delayed event with values from its trigger is not supported for "${species}", whose compartment changes its size`,
        stale,
        'give the species hasOnlySubstanceUnits="true"',
      );
  };
  for (const [id, value] of given) {
    const amount = symbols.amounts.get(id);
    if (amount) needsSize(id);
    set.set(amount?.name ?? id, amount ? times(value, named(amount.compartment)) : value);
  }
  for (const [id, element] of symbols.elements) {
    const compartment =
      element.name === 'species' && symbols.rates.has(id) && !isAmount(element, symbols)
        ? textOf(element, 'compartment')!
        : '';
    if (!given.has(compartment)) continue;
    needsSize(id);
    set.set(
      id,
      over(times(given.get(id) ?? named(id), named(compartment)), given.get(compartment)!),
    );
  }
  return [...set];
}
