/** Mappings whose keys are ours, and so may be written in any letter case. */
import { type Code, fail, type Problems } from '../../model/diagnostic.js';
import { asEntries, asText, type Entry, type Item } from './document.js';
import { suggestChoice } from '../../model/suggest.js';

const folded = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');

export function matchKeyword<K extends string>(word: string, known: readonly K[]): K | undefined {
  return known.find((candidate) => folded(candidate) === folded(word));
}

export function asChoice<K extends string>(item: Item, what: string, known: readonly K[]): K {
  const { value, place } = asText(item, what);
  return (
    matchKeyword(value, known) ??
    fail(
      'invalid-value',
      `"${value}" is not one of the choices`,
      place,
      suggestChoice(value, known),
    )
  );
}

export function asSwitch(item: Item, what: string, code: Code = 'invalid-value'): boolean {
  const { value, place } = asText(item, what);
  const word =
    matchKeyword(value, ['true', 'yes', 'on', 'false', 'no', 'off']) ??
    fail(code, `${what} cannot be "${value}"`, place, 'give true or false');
  return ['true', 'yes', 'on'].includes(word);
}

export function asFields<K extends string>(
  item: Item | undefined,
  what: string,
  known: readonly K[],
  problems: Problems,
): Partial<Record<K, Entry>> {
  const fields: Partial<Record<K, Entry>> = {};
  for (const entry of asEntries(item, what, problems)) {
    const { value: written, place } = entry.key;
    const key = matchKeyword(written, known);
    if (!key)
      problems.add(
        'unknown-key',
        `"${written}" is not a key of ${what}`,
        place,
        suggestChoice(written, known),
      );
    else if (fields[key])
      problems.add(
        'duplicate-key',
        `"${key}" is given twice in ${what}`,
        place,
        'remove one of them',
      );
    else fields[key] = entry;
  }
  return fields;
}
