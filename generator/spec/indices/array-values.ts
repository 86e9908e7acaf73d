/** The value of each entry of a line with indices: from one formula, from lists, or from a file. */
import { fail, type Problems } from '../../model/diagnostic.js';
import type { DataFiles } from '../data/files.js';
import { matrixIn } from '../data/matrix.js';
import { asEntries, asText, type Entry, type Item } from '../text/document.js';
import { matchKeyword } from '../text/fields.js';
import type { Index } from './indices.js';

type ValueAt = (positions: readonly number[]) => Item;

/** The other keys of a parameter, such as its range, hold for all its entries. */
export function arrayValues(
  item: Item,
  over: readonly Index[],
  files: DataFiles,
  problems: Problems,
): ValueAt {
  if (item.kind !== 'map' || over.length === 0) return listed(item, over);
  const entries = asEntries(item, 'a parameter', problems);
  const find = (key: string): Entry | undefined =>
    entries.find((entry) => matchKeyword(entry.key.value, [key]));
  const [file, decimal, own] = [find('file'), find('decimal'), find('value')];
  const giver = file ?? own;
  if (!giver) return () => item;
  if (file && own)
    fail('duplicate-key', 'both "file" and "value" give the values', own.key.place, 'remove one');
  if (file && over.length > 2)
    fail('unsupported', 'a file can fill one or two indices', file.key.place, 'give lists');
  const valueAt = file
    ? matrixIn(files.sheet(asText(file.value, '"file"'), decimal?.value), over)
    : listed(giver.value, over);
  const others = entries.filter((entry) => entry !== giver && entry !== decimal);
  const key = { ...giver.key, value: 'value' };
  return (positions) =>
    others.length === 0
      ? valueAt(positions)
      : { ...item, entries: [{ key, value: valueAt(positions) }, ...others] };
}

function listed(item: Item, over: readonly Index[]): ValueAt {
  return (positions) =>
    over.reduce((part, { name, size }, k) => {
      if (part.kind !== 'list') return part;
      if (part.items.length !== size)
        fail(
          'invalid-index',
          `this list has ${part.items.length} entries, but ${name} has ${size} values`,
          part.place,
          'give one for each, with decimal points',
        );
      return part.items[positions[k]! - 1]!;
    }, item);
}
