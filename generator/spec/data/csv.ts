/** A CSV file as rows of cells. This is the only file that touches Papa Parse, or knows of separators. */
import { createRequire } from 'node:module';
import type * as Papa from 'papaparse';
import { fail, type Place, type Source } from '../../model/diagnostic.js';
import { once } from '../../once.js';

const papa = once(() => createRequire(import.meta.url)('papaparse') as typeof Papa);

export interface Row {
  /** As a spreadsheet counts it. */
  readonly number: number;
  readonly cells: readonly string[];
  /** Where it starts in the source. */
  readonly start: number;
}

export interface Csv {
  readonly source: Source;
  readonly separator: string;
  /** Those that are neither empty nor a comment. */
  readonly rows: readonly Row[];
}

/** A comma comes late, since a file that has one of the others may have decimal commas. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];

/** The separator is told from so many characters at the end of the file, where there is no title. */
const SAMPLE = 20_000;

function rowsOf(text: string, separator: string, onFault?: (row: Row) => void): Row[] {
  const rows: Row[] = [];
  let [number, start] = [0, 0];
  papa().parse<string[]>(text, {
    delimiter: separator,
    newline: '\n',
    step({ data, errors, meta }) {
      const trimmed = data.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1'));
      const cells = separator === ' ' ? trimmed.filter(Boolean) : trimmed;
      const row = { number: ++number, cells, start };
      if (errors.some(({ code }) => code === 'MissingQuotes')) onFault?.(row);
      if (cells.some(Boolean) && !cells[0]!.startsWith('#')) rows.push(row);
      start = meta.cursor;
    },
  });
  return rows;
}

function separatorOf(text: string): string {
  const sample =
    text.length > SAMPLE ? text.slice(text.lastIndexOf('\n', text.length - SAMPLE) + 1) : text;
  const splits = (separator: string): boolean => {
    const rows = rowsOf(sample, separator);
    const figures = rows.filter(({ cells }) => cells.some((cell) => /^\P{L}*\d/u.test(cell)));
    return 2 * figures.filter(({ cells }) => cells.length > 1).length > figures.length;
  };
  return SEPARATORS.find(splits) ?? ',';
}

export function readCsv(file: string, written: string): Csv {
  const text = written.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const source = { file, text };
  if (text.includes('\0'))
    fail('invalid-data', `${file} is not a text file`, undefined, 'save the sheet as CSV');
  // Excel may name the separator on a line of its own.
  const [, named] = /^"?sep=(.)"?\n/i.exec(text) ?? [];
  const separator = named ?? separatorOf(text);
  const rows = rowsOf(text, separator, ({ start, number }) =>
    fail(
      'invalid-data',
      `a quote in row ${number} is never closed`,
      { source, start, end: start + 1 },
      'close it, or remove it',
    ),
  );
  return { source, separator, rows: named ? rows.slice(1) : rows };
}

export function placeOfCell({ source }: Csv, { cells, start }: Row, column: number): Place {
  let [at, end] = [start, start];
  for (const cell of cells.slice(0, column + 1)) {
    at = Math.max(end, source.text.indexOf(cell, end));
    end = at + cell.length;
  }
  return { source, start: at, end };
}

/** As in `B7`. */
export function cellName({ number }: Row, column: number): string {
  const letters = (k: number): string =>
    (k < 26 ? '' : letters(Math.floor(k / 26) - 1)) + String.fromCharCode(65 + (k % 26));
  return letters(column) + number;
}
