/** An entry of a section that maps names to formulas. */
import { fail, type Place } from '../model/diagnostic.js';
import { canonicalName } from '../model/names.js';
import { asList, asText, type Entry, type Item, type Text } from './text/document.js';

export interface Named {
  readonly name: string;
  readonly place: Place;
  readonly text: Text;
}

export function named({ key, value }: Entry): Named {
  const text = asText(value, `the value of "${key.value}"`);
  return { name: canonicalName(key.value.trim()), place: key.place, text };
}

export function asRange(item: Item): readonly [Text, Text] {
  const [low, high, ...rest] = asList(item, 'a range').map((end) =>
    asText(end, 'an end of a range'),
  );
  if (!low || !high || rest.length > 0)
    fail(
      'wrong-type',
      'a range must have two ends',
      item.place,
      'write [low, high], with decimal points',
    );
  return [low, high];
}

export interface DraftParameter extends Named {
  readonly range?: readonly [Text, Text];
  readonly unit?: string;
  readonly description?: string;
}
