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
import { type Link, mentionsIn, readInteractions } from './interactions/links.js';
import { namesIn, PARAMETER_KEYS, SECTIONS } from './keys.js';
import { asRange, type DraftParameter, named, type Named } from './named.js';
import { DataFiles } from './data/files.js';
import type { FileListener } from './data/paths.js';
import { type DraftTable, draftTable, unreadTable } from './data/tables.js';
import { Expansion } from './indices/expansion.js';
import { Indices, readIndex } from './indices/indices.js';
import { type DraftEvent, draftEvents } from './timeline/events.js';
import { canonicalName } from '../model/names.js';
import { LIMITS } from '../model/limits.js';
import { type DraftSpace, draftSpace } from './space/space.js';

export interface Draft {
  readonly source: Source;
  readonly name: string;
  readonly description: string;
  readonly indices: Indices;
  readonly tables: readonly DraftTable[];
  readonly events: readonly DraftEvent[];
  readonly history: readonly Named[];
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

export function readDraft(source: Source, problems: Problems, onFile?: FileListener): Draft {
  const root = readDocument(source);
  const fields = asFields(root, 'a spec', namesIn(SECTIONS), problems);
  const section = <T>(
    key: keyof typeof fields,
    read: (item: Item, what: string) => T,
  ): T | undefined => {
    const item = fields[key]?.value;
    return item && !isBlank(item) ? problems.attempt(() => read(item, `"${key}"`)) : undefined;
  };
  const lines = (key: keyof typeof fields, rename: (key: string) => string = String): Entry[] =>
    (section(key, (item, what) => asEntries(item, what, problems)) ?? []).map(({ key, value }) => ({
      key: { ...key, value: rename(canonicalName(key.value.trim())) },
      value,
    }));
  const each = <E, T>(entries: readonly E[], read: (entry: E) => T): T[] =>
    entries.flatMap((entry) => problems.attempt(() => [read(entry)]) ?? []);

  const indexLines = lines('indices');
  const indices = new Indices(each(indexLines, (entry) => readIndex(entry, problems)));
  // Without one of its indices, every line that has it would be an error too.
  if (indices.byName.size < indexLines.length) problems.raise();
  const files = new DataFiles(source.file, onFile);
  const expansion = new Expansion(indices, files, problems);
  const declaring = {
    equations: lines('equations', withoutDerivative),
    parameters: lines('parameters'),
    definitions: lines('definitions'),
    data: lines('data'),
  };
  expansion.declare([
    ...Object.values(declaring).flatMap((entries) => entries.map(({ key }) => key.value)),
    ...mentionsIn(fields.interactions?.value).map(({ value }) => value),
  ]);
  const formulas = (entries: readonly Entry[], hasLists: boolean): Named[] =>
    each(expansion.entries(entries, hasLists), named);

  const equations = formulas(declaring.equations, false);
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
    source,
    name: name?.value.trim() ?? (basename(source.file).split('.')[0] || 'model'),
    description: section('description', asText)?.value.trim().normalize() ?? '',
    indices,
    parameters: each(expansion.entries(declaring.parameters, true), (entry) =>
      readParameter(entry, problems),
    ),
    tables: expansion
      .entries(declaring.data)
      .map(
        (entry) => problems.attempt(() => draftTable(entry, files, problems)) ?? unreadTable(entry),
      ),
    definitions: formulas(declaring.definitions, false),
    equations,
    interactions:
      section('interactions', (item) => readInteractions(item, expansion, problems)) ?? [],
    initial: distinct(
      formulas(
        lines('initial', (key) => key.replace(/\s*\(0\)$/, '')),
        true,
      ),
      problems,
    ),
    history: distinct(
      formulas(
        lines('history', (key) => key.replace(/\s*\(t\)$/, '')),
        true,
      ),
      problems,
    ),
    events: section('events', (item) => draftEvents(item, expansion, problems)) ?? [],
    signed:
      section('signed', (item, what) =>
        (item.kind === 'text' ? [item] : asList(item, what)).flatMap((name) =>
          expansion.names(asText(name, 'a signed variable')),
        ),
      ) ?? [],
    extinctBelow: section('extinctBelow', asText),
    space: section('space', (item) =>
      draftSpace(item, section('seed', asText), expansion, problems),
    ),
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
  return {
    ...named({ key: entry.key, value: fields.value.value }),
    range: fields.range && asRange(fields.range.value),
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
