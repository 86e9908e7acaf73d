/** An entry of a section that maps names to formulas. */
import type { Place } from '../model/diagnostic.js';
import { canonicalName } from '../model/names.js';
import { asText, type Entry, type Text } from './text/document.js';

export interface Named {
  readonly name: string;
  readonly place: Place;
  readonly text: Text;
}

export function named(
  { key, value }: Entry,
  rename: (key: string) => string = (name) => name,
): Named {
  const text = asText(value, `the value of "${key.value}"`);
  return { name: rename(canonicalName(key.value.trim())), place: key.place, text };
}
