/** A translation as the text of a spec. */
import { basename } from 'node:path';
import { type Place, printable } from '../model/diagnostic.js';
import { printTerm, type Spelling } from './print.js';
import type { Term } from './term.js';
import type { Quantity, Translation } from './translation.js';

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

export function writeSpec(
  translation: Translation,
  spellingOf: (quantity: Quantity) => Spelling,
  signed: readonly string[],
): Line[] {
  const { format, place, description, until, notes } = translation;
  const print = (quantity: Quantity, term: Term): string => printTerm(term, spellingOf(quantity));
  const section = (
    title: string,
    quantities: Quantity[],
    value: (q: Quantity) => string,
  ): Line[] =>
    quantities.length === 0
      ? []
      : [
          { text: '' },
          { text: `${title}:` },
          ...quantities.flatMap((quantity) => {
            const { declared } = spellingOf(quantity);
            const args = quantity.args?.map((arg) => declared(arg)).join(', ');
            const key = declared(quantity.name, true) + (args ? `(${args})` : '');
            const rest = `: ${value(quantity)}`;
            const texts =
              key.length > LONGEST_PLAIN_KEY ? [`? ${code(key)}`, rest] : [code(key) + rest];
            return texts.map((text) => ({ text: `  ${text}`, place: quantity.place }));
          }),
        ];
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
    ...section('definitions', translation.withRole('definition'), described),
    ...section('equations', species, described),
    ...section('initial', species, (quantity) => code(print(quantity, quantity.start!))),
    ...(signed.length === 0
      ? []
      : [{ text: '' }, { text: `signed: [${signed.map((name) => code(name)).join(', ')}]` }]),
  ];
}
