/** The `scheme` section. Whether the scheme exists and takes these options is for the catalogue. */
import { fail, type Place, type Problems } from '../model/diagnostic.js';
import { asEntries, asText, type Entry, type Item, type Text } from './text/document.js';
import { named } from './named.js';
import { asFields, asSwitch, matchKeyword } from './text/fields.js';
import { namesIn, SCHEME_KEYS } from './keys.js';
import {
  GUARDS,
  Q_NAME,
  type SchemeChoice,
  type SchemeOptions,
  STEP_NAME,
} from '../model/model.js';
import type { Scope } from './formulas/scope.js';
import { suggestChoice } from '../model/suggest.js';

export function readSchemeChoice(
  entries: readonly Entry[],
  species: readonly string[],
  scope: Scope,
  readNumber: (text: Text, what: string) => number,
  problems: Problems,
): SchemeChoice {
  const [first] = entries;
  const fields = asFields(
    first && { kind: 'map', entries, place: first.key.place },
    'the scheme',
    namesIn(SCHEME_KEYS),
    problems,
  );
  const option = <T>(
    key: keyof typeof fields,
    read: (item: Item, what: string) => T,
  ): T | undefined => {
    const item = fields[key]?.value;
    return item && problems.attempt(() => read(item, `"${key}"`));
  };
  const number = (item: Item, what: string): number => {
    const value = readNumber(asText(item, what), what);
    if (value < 0)
      fail('invalid-option', `${what} cannot be negative`, item.place, 'give zero or more');
    return value;
  };
  const onOrOff = (item: Item, what: string): boolean => asSwitch(item, what, 'invalid-option');

  const options: SchemeOptions = {
    guard: option('guard', (item, what) => {
      const { value, place } = asText(item, what);
      return (
        matchKeyword(value, GUARDS) ??
        fail('invalid-option', `"${value}" is not a guard`, place, suggestChoice(value, GUARDS))
      );
    }),
    q: option('q', number),
    denominator: option('denominator', (item, what) => {
      const text = asText(item, what);
      const locals = new Map([
        ['h', STEP_NAME],
        ['q', Q_NAME],
      ]);
      return (
        matchKeyword(text.value, ['exponential', 'tanh'] as const) ??
        scope.read(text, { locals }).value
      );
    }),
    weights: option('weights', (item, what) =>
      perSpecies(item, what, species, problems).map((weight) => number(weight, 'a weight')),
    ),
    delta: option('delta', number),
    gamma: option('gamma', number),
    order: option('order', number),
    degree: option('degree', number),
    rates: option('rates', (item, what) =>
      perSpecies(item, what, species, problems).map((rate) =>
        scope.read(asText(rate, 'a rate'), { next: true }),
      ),
    ),
    tolerance: option('tolerance', number),
    transfers: option('transfers', onOrOff),
    simd: option('simd', onOrOff),
  };
  const places = Object.fromEntries(
    Object.entries(fields).map(([key, { value }]): [string, Place] => [key, value.place]),
  );
  return { name: option('name', asText)?.value.trim().toLowerCase() ?? 'auto', options, places };
}

/** One item for each species, from a list, a mapping by name, or text with commas. */
function perSpecies(
  item: Item,
  what: string,
  species: readonly string[],
  problems: Problems,
): readonly Item[] {
  let items: readonly (Item | undefined)[];
  if (item.kind === 'map') {
    const given = asEntries(item, what, problems).map((entry) => named(entry));
    for (const { name, place } of given) {
      if (!species.includes(name))
        fail('unknown-name', `"${name}" is not a species`, place, suggestChoice(name, species));
    }
    items = species.map((name) => given.find((entry) => entry.name === name)?.text);
  } else {
    items =
      item.kind === 'list'
        ? item.items
        : item.value.split(',').map((value) => ({ ...item, value }));
  }
  if (items.length !== species.length || !items.every((each) => each !== undefined)) {
    fail(
      'invalid-option',
      `${what} needs one entry for each species`,
      item.place,
      `give ${species.length}, for ${species.join(', ')}`,
    );
  }
  return items;
}
