/** YAML or JSON text as a tree of strings that remember where they were written. */
import {
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type Node,
  parseDocument,
  visit,
  type YAMLError,
} from 'yaml';
import { fail, type Place, Problems, type Source } from './diagnostic.js';
import { LIMITS } from './limits.js';

export interface Text {
  readonly kind: 'text';
  readonly value: string;
  readonly place: Place;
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

/** Where characters `start` to `end` of a value stand, allowing for quotes and folded lines. */
export function placeWithin({ value, place }: Text, start: number, end: number): Place {
  const { text } = place.source;
  let at = place.start;
  for (let i = 0; i <= Math.min(start, value.length - 1); i++) {
    const found = /\s/.test(value[i]!) ? -1 : text.indexOf(value[i]!, at);
    if (found >= 0 && found < place.end) at = i === start ? found : found + 1;
  }
  return { source: place.source, start: at, end: at + end - start };
}

export function readDocument(source: Source): Item {
  checkNesting(source);
  // Every scalar stays text, so numbers stay exact and `y`, `no` and `null` stay names.
  const document = parseDocument(source.text, {
    schema: 'failsafe',
    prettyErrors: false,
    uniqueKeys: false,
  });
  const [firstError] = document.errors;
  if (firstError) explain(firstError, source);

  const anchors = new Map<string, Item>();
  const sizes = new WeakMap<Item, number>();
  const sizeOf = (item: Item): number => sizes.get(item) ?? item.place.end - item.place.start;
  let [aliases, aliasedBytes] = [0, 0];
  visit(document, { Alias: () => void aliases++ });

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
      if (aliases > LIMITS.aliases || aliasedBytes > LIMITS.fileBytes) {
        fail(
          'limit',
          'the YAML aliases repeat too much of the file',
          place,
          'use definitions instead',
        );
      }
      return target;
    }
    const before = aliasedBytes;
    let item: Item;
    if (isSeq(node)) {
      item = { kind: 'list', items: node.items.map((child) => convert(child, place)), place };
    } else if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = asText(convert(pair.key, place), 'a key');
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
  return convert(document.contents, { source, start: 0, end: 0 });
}

/** The parser recurses, so depth is bounded before it runs. */
function checkNesting(source: Source): void {
  let [flow, compact, at] = [0, 0, 0];
  for (const token of new Lexer().lex(source.text)) {
    if (token === '[' || token === '{') flow++;
    else if (token === ']' || token === '}') flow--;
    else if (token === '-' || token === '?' || (token === ':' && flow === 0)) compact++;
    else if (token.endsWith('\n')) compact = 0;
    const isDeepIndent = /^ {512}/.test(token);
    if (flow + compact > LIMITS.nesting || isDeepIndent) {
      fail('limit', `the YAML is nested more than ${LIMITS.nesting} deep`, {
        source,
        start: at,
        end: at + 1,
      });
    }
    if (source.text.startsWith(token, at)) at += token.length;
  }
}

function explain(error: YAMLError, source: Source): never {
  const place = { source, start: error.pos[0], end: error.pos[1] };
  if (error.code === 'TAB_AS_INDENT') {
    fail('invalid-yaml', 'YAML does not allow a tab as indentation', place, 'indent with spaces');
  }
  if (error.code === 'MULTIPLE_DOCS') {
    fail(
      'invalid-yaml',
      'the file holds more than one YAML document',
      place,
      'keep one model in a file',
    );
  }
  const needsQuotes = ['BLOCK_AS_IMPLICIT_KEY', 'UNEXPECTED_TOKEN'].includes(error.code);
  const advice = needsQuotes
    ? 'check the indentation, and put quotes round a value that has ": " in it or starts with "- "'
    : 'check the brackets, quotes and indentation here';
  fail('invalid-yaml', error.message, place, advice);
}

const DESCRIPTIONS = { text: 'a single value', list: 'a list', map: 'a set of names and values' };

function wrongType(item: Item, what: string, wanted: Item['kind'], example?: string): never {
  const message = `${what} must be ${DESCRIPTIONS[wanted]}, not ${DESCRIPTIONS[item.kind]}`;
  fail('wrong-type', message, item.place, example && `write it as ${example}`);
}

/** Whether a key was left without a value. */
export function isBlank(item: Item): boolean {
  return item.kind === 'text' && ['', '~', 'null'].includes(item.value.trim());
}

export function asText(item: Item, what: string): Text {
  return item.kind === 'text' ? item : wrongType(item, what, 'text');
}

export function asList(item: Item | undefined, what: string): readonly Item[] {
  if (!item || isBlank(item)) return [];
  return item.kind === 'list' ? item.items : wrongType(item, what, 'list', '[first, second]');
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
