/** YAML or JSON text as a tree of strings that remember where they were written. */
import { isAlias, isMap, isScalar, isSeq, type Node } from 'yaml';
import { fail, type Place, Problems, type Source } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { parseYaml } from './yaml.js';

export interface Text {
  readonly kind: 'text';
  readonly value: string;
  readonly place: Place;
  /** The value of each index, where this is one of the many that a line stands for. */
  readonly bindings?: ReadonlyMap<string, number>;
}

export interface Entry {
  readonly key: Text;
  readonly value: Item;
}

export type Item =
  | Text
  | { readonly kind: 'list'; readonly items: readonly Item[]; readonly place: Place }
  | { readonly kind: 'map'; readonly entries: readonly Entry[]; readonly place: Place };

/** Text that came from somewhere other than a spec, such as a flag. */
export function looseText(value: string, origin: string): Text {
  const place = { source: { file: origin, text: value }, start: 0, end: value.length };
  return { kind: 'text', value, place };
}

const offsets = new WeakMap<Text, Int32Array>();

/** Where each character of a value stands in its source, allowing for quotes, escapes and folded lines. */
function offsetsOf({ value, place }: Text): Int32Array {
  const written = place.source.text.slice(place.start, place.end);
  const found = new Int32Array(value.length);
  const absent = new Set([' ', '\t', '\n']);
  for (let i = 0, at = 0; i < value.length; i++) {
    const index = absent.has(value[i]!) ? -1 : written.indexOf(value[i]!, at);
    if (index < 0) absent.add(value[i]!);
    else at = index + 1;
    found[i] = place.start + (index < 0 ? at : index);
  }
  return found;
}

/** Where characters `start` to `end` of a value stand. */
export function placeWithin(text: Text, start: number, end: number): Place {
  if (!offsets.has(text)) offsets.set(text, offsetsOf(text));
  const at = offsets.get(text)![start] ?? text.place.end;
  return { ...text.place, start: at, end: at + end - start };
}

export function readDocument(source: Source): Item {
  const contents = parseYaml(source);
  const anchors = new Map<string, Item>();
  const sizes = new WeakMap<Item, number>();
  const sizeOf = (item: Item): number => sizes.get(item) ?? item.place.end - item.place.start;
  let aliasedBytes = 0;

  const convert = (node: unknown, fallback: Place): Item => {
    const range = (node as Node | null)?.range;
    const place = range ? { source, start: range[0], end: range[1] } : fallback;
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target)
        fail(
          'invalid-yaml',
          `no anchor is named "${node.source}"`,
          place,
          'a formula cannot start with *',
        );
      aliasedBytes += sizeOf(target);
      if (aliasedBytes > LIMITS.fileBytes) {
        fail(
          'limit',
          'the YAML aliases repeat too much of the file',
          place,
          'use definitions instead',
        );
      }
      return target;
    }
    const tag = (node as Node | null)?.tag;
    if (tag?.startsWith('!'))
      fail('invalid-yaml', `YAML reads "${tag}" as a tag`, place, 'put quotes round the value');
    const before = aliasedBytes;
    let item: Item;
    if (isSeq(node)) {
      item = { kind: 'list', items: node.items.map((child) => convert(child, place)), place };
    } else if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = asText(convert(pair.key, place), 'a key');
        // The key of a function is its name and then the names of its arguments.
        if (key.value.split(/[(,)]/).some((name) => name.trim().length > LIMITS.nameLength))
          fail('limit', `a name may have ${LIMITS.nameLength} characters`, key.place);
        return { key, value: convert(pair.value, key.place) };
      });
      item = { kind: 'map', entries, place };
    } else {
      item = { kind: 'text', value: isScalar(node) ? String(node.value ?? '') : '', place };
    }
    sizes.set(item, place.end - place.start + aliasedBytes - before);
    const anchor = (node as Node | null)?.anchor;
    if (anchor) anchors.set(anchor, item);
    return item;
  };
  return convert(contents, { source, start: 0, end: 0 });
}

const DESCRIPTIONS = { text: 'a single value', list: 'a list', map: 'a set of names and values' };

function wrongType(item: Item, what: string, wanted: Item['kind'], example?: string): never {
  const message = `${what} must be ${DESCRIPTIONS[wanted]}, not ${DESCRIPTIONS[item.kind]}`;
  fail('wrong-type', message, item.place, example && `write it as ${example}`);
}

export function textsIn(item: Item): Text[] {
  if (item.kind === 'text') return [item];
  return (item.kind === 'list' ? item.items : item.entries.map(({ value }) => value)).flatMap(
    textsIn,
  );
}

/** Whether a key was left without a value. */
export function isBlank(item: Item): boolean {
  return item.kind === 'text' && ['', '~', 'null'].includes(item.value.trim());
}

export function asText(item: Item, what: string): Text {
  return item.kind === 'text' ? item : wrongType(item, what, 'text');
}

export function asList(
  item: Item | undefined,
  what: string,
  example: string = '[first, second]',
): readonly Item[] {
  if (!item || isBlank(item)) return [];
  return item.kind === 'list' ? item.items : wrongType(item, what, 'list', example);
}

export function asEntries(
  item: Item | undefined,
  what: string,
  problems: Problems,
): readonly Entry[] {
  if (!item || isBlank(item)) return [];
  if (item.kind !== 'map')
    wrongType(item, what, 'map', 'name: value, with a space after the colon');
  const seen = new Set<string>();
  return item.entries.filter(({ key, value }) => {
    if (isBlank(value) && key.value.split(')').length > key.value.split('(').length) {
      problems.add(
        'syntax',
        `"${key.value}" is cut off from its formula, since a comma ends a value inside { }`,
        key.place,
        'put the formula in quotes',
      );
      return false;
    }
    if (/^\d/.test(key.value) && isBlank(value)) {
      problems.add(
        'decimal-comma',
        `"${key.value}" stands alone after a comma`,
        key.place,
        'write a decimal point, not a decimal comma',
      );
      return false;
    }
    if (seen.has(key.value)) {
      problems.add(
        'duplicate-key',
        `"${key.value}" is given twice in ${what}`,
        key.place,
        'remove one of them',
      );
      return false;
    }
    return seen.add(key.value);
  });
}
