/** Mappings whose keys are ours, and so may be written in any letter case. */
import type { Problems } from '../../model/diagnostic.js';
import { asEntries, type Entry, type Item } from './document.js';
import { suggestChoice } from '../../model/suggest.js';

const folded = (key: string): string => key.toLowerCase().replace(/[-_ ]/g, '');

export function matchKeyword<K extends string>(word: string, known: readonly K[]): K | undefined {
  return known.find((candidate) => folded(candidate) === folded(word));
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
