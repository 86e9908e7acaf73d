/** A spec's sections, sorted out but still text. Flags and options are laid over it. */
import { basename } from 'node:path';
import { fail, type Problems, type Source } from '../model/diagnostic.js';
import {
  asEntries,
  asList,
  asText,
  type Entry,
  isBlank,
  type Item,
  readDocument,
  type Text,
} from './text/document.js';
import { asFields } from './text/fields.js';
import { type Link, readInteractions } from './interactions/links.js';
import { namesIn, PARAMETER_KEYS, SECTIONS } from './keys.js';
import { named, type Named } from './named.js';
import { LIMITS } from '../model/limits.js';
import { type DraftSpace, draftSpace } from './space.js';

export interface DraftParameter extends Named {
  readonly range?: readonly [Text, Text];
  readonly unit?: string;
  readonly description?: string;
}

export interface Draft {
  readonly name: string;
  readonly description: string;
  readonly parameters: readonly DraftParameter[];
  readonly definitions: readonly Named[];
  readonly equations: readonly Named[];
  readonly interactions: readonly Link[];
  readonly initial: readonly Named[];
  readonly signed: readonly Text[];
  readonly extinctBelow?: Text;
  /** The scheme's `name` and its options. */
  readonly scheme: readonly Entry[];
  readonly space?: DraftSpace;
}

export function readDraft(source: Source, problems: Problems): Draft {
  const root = readDocument(source);
  const fields = asFields(root, 'a spec', namesIn(SECTIONS), problems);
  const section = <T>(
    key: keyof typeof fields,
    read: (item: Item, what: string) => T,
  ): T | undefined => {
    const item = fields[key]?.value;
    return item && !isBlank(item) ? problems.attempt(() => read(item, `"${key}"`)) : undefined;
  };
  const entries = <T>(key: keyof typeof fields, read: (entry: Entry) => T): T[] =>
    (section(key, (item, what) => asEntries(item, what, problems)) ?? []).flatMap(
      (entry) => problems.attempt(() => [read(entry)]) ?? [],
    );

  const equations = entries('equations', (entry) => named(entry, withoutDerivative));
  if (isEmpty(fields.equations?.value) && isEmpty(fields.interactions?.value)) {
    const place = fields.equations?.key.place ?? { ...root.place, end: root.place.start };
    problems.add(
      'missing-equations',
      'the spec has no equations or interactions',
      place,
      'add "equations:" with a line such as "x: r * x"',
    );
  }
  const name = section('name', asText);
  if (name && name.value.length > LIMITS.nameLength)
    problems.add('limit', `a name may have ${LIMITS.nameLength} characters`, name.place);
  return {
    name: name?.value.trim() ?? (basename(source.file).split('.')[0] || 'model'),
    description: section('description', asText)?.value.trim().normalize() ?? '',
    parameters: entries('parameters', (entry) => readParameter(entry, problems)),
    definitions: entries('definitions', named),
    equations,
    interactions: section('interactions', (item) => readInteractions(item, problems)) ?? [],
    initial: distinct(
      entries('initial', (entry) => named(entry, (key) => key.replace(/\s*\(0\)$/, ''))),
      problems,
    ),
    signed:
      section('signed', (item, what) =>
        item.kind === 'text'
          ? [item]
          : asList(item, what).map((name) => asText(name, 'a signed variable')),
      ) ?? [],
    extinctBelow: section('extinctBelow', asText),
    space: section('space', (item) => draftSpace(item, section('seed', asText), problems)),
    scheme: section('scheme', (item, what) => schemeEntries(item, what, problems)) ?? [],
  };
}

/** Two keys that differ as written may be one name. */
function distinct(entries: readonly Named[], problems: Problems): Named[] {
  const seen = new Set<string>();
  return entries.filter(({ name, place }) => {
    if (seen.has(name))
      problems.add('duplicate-key', `"${name}" is given twice`, place, 'remove one of them');
    return !seen.has(name) && seen.add(name);
  });
}

function isEmpty(item: Item | undefined): boolean {
  if (!item || item.kind === 'text') return !item || isBlank(item);
  return (item.kind === 'map' ? item.entries : item.items).length === 0;
}

/** `dx/dt`, `∂x/∂t`, `x'` and `x′(t)` all mean the equation of `x`. */
function withoutDerivative(key: string): string {
  const plain = key.replace(/\s*\(t\)/, '');
  const quotient = /^(?:[d∂]\s*(.+?)\s*\/\s*[d∂]\s*t|d\/dt\s+(.+))$/.exec(plain);
  return quotient ? (quotient[1] ?? quotient[2]!) : (/^(.+?)\s*['′’]$/.exec(plain)?.[1] ?? key);
}

function readParameter(entry: Entry, problems: Problems): DraftParameter {
  if (entry.value.kind !== 'map') return named(entry);
  const what = `the parameter "${entry.key.value}"`;
  const fields = asFields(entry.value, what, namesIn(PARAMETER_KEYS), problems);
  if (!fields.value)
    fail('invalid-value', `${what} has no value`, entry.key.place, 'add "value: 1"');
  const ends = asList(fields.range?.value, 'a range').map((end) =>
    asText(end, 'an end of a range'),
  );
  if (fields.range && ends.length !== 2) {
    fail(
      'wrong-type',
      'a range must have two ends',
      fields.range.value.place,
      'write [low, high], with decimal points',
    );
  }
  return {
    ...named({ key: entry.key, value: fields.value.value }),
    range: fields.range && [ends[0]!, ends[1]!],
    unit: fields.unit && asText(fields.unit.value, 'a unit').value,
    description:
      fields.description &&
      asText(fields.description.value, 'a description').value.replace(/\s+/g, ' '),
  };
}

export function schemeEntries(item: Item, what: string, problems: Problems): readonly Entry[] {
  return item.kind === 'text'
    ? [{ key: { ...item, value: 'name' }, value: item }]
    : asEntries(item, what, problems);
}
