/** A translation as the text of a spec. */
import { basename } from 'node:path';
import { type Place, printable } from '../model/diagnostic.js';
import { printTerm, type Spelling } from './print.js';
import type { Term } from './term.js';
import type { Spelt } from './spelling.js';
import type { ImportedEvent, ImportedTable, Quantity, Translation } from './translation.js';

export const HEADER = '# Imported from ';
const WIDTH = 100;

/** YAML wants a `?` before a key of over 1,024 characters, such as a function of many arguments. */
const LONGEST_PLAIN_KEY = 1000;

export interface Line {
  readonly text: string;
  /** Where in the imported file it comes from. */
  readonly place?: Place;
}

const oneLine = (text: string): string =>
  printable(text)
    .replace(/[\s\p{Cs}\ufffe\uffff]+/gu, ' ')
    .trim();

/** Words that some YAML reader would take for something other than text. */
const isKeyword = (text: string): boolean => /^(null|true|false)$/i.test(text);

function prose(text: string): string {
  const line = oneLine(text);
  return /^\p{L}[\p{L}\d _./()'-]*$/u.test(line) && !isKeyword(line) ? line : JSON.stringify(line);
}

function code(text: string, isInBraces: boolean = false): string {
  const isPlain = !/^!|:/.test(text) && !isKeyword(text) && !(isInBraces && text.includes(','));
  return isPlain ? text : `'${text}'`;
}

function comment(text: string): Line[] {
  const lines: string[] = [];
  for (const word of oneLine(text).split(' ')) {
    if (lines.length > 0 && lines.at(-1)!.length + word.length < WIDTH)
      lines.push(`${lines.pop()} ${word}`);
    else lines.push(`${lines.length > 0 ? '#  ' : '#'} ${word}`);
  }
  return lines.map((text) => ({ text }));
}

const titled = (title: string, lines: readonly Line[]): Line[] =>
  lines.length === 0 ? [] : [{ text: '' }, { text: `${title}:` }, ...lines];

function eventLines(event: ImportedEvent, spelling: Spelling): Line[] {
  const { name, description, when, after, priority, flags, set, place } = event;
  const formula = (term?: Term): string | undefined => term && code(printTerm(term, spelling));
  const keys = {
    name: name && code(name),
    when: formula(when),
    after: formula(after),
    priority: formula(priority),
    ...flags,
  };
  const texts = [
    ...Object.entries(keys).flatMap(([key, value]) => (value ? `${key}: ${value}` : [])),
    ...(set.length > 0 ? ['set:'] : name || flags.stop ? [] : ['set: {}']),
    ...set.map(([target, value]) => `  ${code(spelling.declared(target))}: ${formula(value)}`),
  ];
  const remark = description ? ` # ${oneLine(description)}` : '';
  return texts.map((text, k) => ({
    text: k === 0 ? `  - ${text}${remark}` : `    ${text}`,
    place,
  }));
}

function tableLines({ name, times, values, isStepped, place }: ImportedTable): Line[] {
  const list = (key: string, numbers: readonly number[]): string[] =>
    `${key}: [${numbers.join(', ')}]`.replace(/(.{80,}?,) /g, '$1\n  ').split('\n');
  const texts = [
    ...list('t', times),
    ...list('values', values),
    ...(isStepped ? ['between: step'] : []),
  ];
  return [`${code(name)}:`, ...texts.map((text) => `  ${text}`)].map((text) => ({
    text: `  ${text}`,
    place,
  }));
}

export function writeSpec(
  translation: Translation,
  spellingOf: (quantity: Spelt) => Spelling,
  signed: readonly string[],
): Line[] {
  const { format, place, description, until, notes } = translation;
  const print = (quantity: Quantity, term: Term): string => printTerm(term, spellingOf(quantity));
  const section = (title: string, quantities: Quantity[], value: (q: Quantity) => string): Line[] =>
    titled(
      title,
      quantities.flatMap((quantity) => {
        const { declared } = spellingOf(quantity);
        const args = quantity.args?.map((arg) => declared(arg)).join(', ');
        const key = declared(quantity.name, true) + (args ? `(${args})` : '');
        const rest = `: ${value(quantity)}`;
        const texts =
          key.length > LONGEST_PLAIN_KEY ? [`? ${code(key)}`, rest] : [code(key) + rest];
        return texts.map((text) => ({ text: `  ${text}`, place: quantity.place }));
      }),
    );
  const parameter = (quantity: Quantity): string => {
    const { formula, unit, description } = quantity;
    if (!unit && !description) return code(print(quantity, formula));
    const fields = [
      `value: ${code(print(quantity, formula), true)}`,
      unit && `unit: ${prose(unit)}`,
      description && `description: ${prose(description)}`,
    ];
    return `{ ${fields.filter(Boolean).join(', ')} }`;
  };
  const described = (quantity: Quantity): string => {
    const remark = oneLine(quantity.description ?? '');
    return code(print(quantity, quantity.formula)) + (remark && ` # ${remark}`);
  };

  const species = translation.withRole('species');
  return [
    { text: `${HEADER}${oneLine(basename(place.source.file))} (${format}).` },
    ...(until === undefined ? [] : comment(`The file's own run is --until ${until}.`)),
    ...[...notes].flatMap((note) => comment(`Note: ${note}`)),
    ...(description ? [{ text: `description: ${prose(description)}` }] : []),
    ...section('parameters', translation.withRole('parameter'), parameter),
    ...titled('data', translation.tables.flatMap(tableLines)),
    ...section('definitions', translation.withRole('definition'), described),
    ...section('equations', species, described),
    ...section('initial', species, (quantity) => code(print(quantity, quantity.start!))),
    ...section(
      'history',
      species.filter(({ history }) => history),
      (quantity) => code(print(quantity, quantity.history!)),
    ),
    ...titled(
      'events',
      translation.events.flatMap((event) => eventLines(event, spellingOf({ formula: event.when }))),
    ),
    ...(signed.length === 0
      ? []
      : [{ text: '' }, { text: `signed: [${signed.map((name) => code(name)).join(', ')}]` }]),
  ];
}
