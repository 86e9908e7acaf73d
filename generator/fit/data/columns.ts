/** Columns of data as they are given, in a file or by a program, before they are checked. */
import { fail } from '../../model/diagnostic.js';
import { outerName } from '../../model/names.js';
import { didYouMean, suggestChoice } from '../../model/suggest.js';
import { readCsv } from '../../spec/data/csv.js';
import { readDataFile } from '../../spec/data/files.js';
import { type Decimal, folded, Sheet, withoutUnit } from '../../spec/data/sheet.js';

/** A gap is `null`, `undefined` or NaN. */
export type DataColumns = Readonly<Record<string, ArrayLike<number | null | undefined>>>;

export interface Columns {
  readonly headings: readonly string[];
  readonly length: number;
  /** There is none for a gap. */
  numberAt(row: number, column: number): number | undefined;
  /** The row as its user counts it. */
  rowName(row: number): string;
  refuse(row: number, column: number, fault: string, advice: string): never;
}

/** The name that a heading stands for. It may differ in case, and have a unit, unless that leaves a choice. */
export function nameOfHeading(heading: string, names: readonly string[]): string | undefined {
  const spellings = [outerName(heading), outerName(withoutUnit(heading))];
  for (const fold of [String, folded])
    for (const spelling of spellings) {
      const found = names.filter((name) => fold(name) === fold(spelling));
      if (found.length === 1) return found[0];
    }
  return undefined;
}

export function refuseUnmatched(headings: readonly string[], names: readonly string[]): never {
  const [near] = headings.flatMap((heading) => {
    const hint = didYouMean(heading, names);
    return hint ? `for "${heading}", ${hint}` : [];
  });
  fail(
    'invalid-data',
    `no column of the data has the name of a species or a definition${headings.length > 0 ? `: they are ${headings.join(', ')}` : ''}`,
    undefined,
    near ?? `put a row of headings above the numbers, and ${suggestChoice('', names)}`,
  );
}

/** The headings are the last row above the figures that has one of the `names`. */
export function columnsInFile(path: string, names: readonly string[], decimal?: Decimal): Columns {
  const csv = readCsv(path, readDataFile('', path));
  const sheet: Sheet = new Sheet(csv, decimal, 'add --decimal point, or --decimal comma');
  const above = sheet.top().filter(({ cells }) => cells.filter(Boolean).length > 1);
  const header = above.findLast(({ cells }) => cells.some((cell) => nameOfHeading(cell, names)));
  if (!header) refuseUnmatched(above.at(-1)?.cells.filter(Boolean) ?? [], names);
  const body = sheet.rows.slice(sheet.rows.indexOf(header) + 1);
  for (const row of body) sheet.checkWidth(row, header);
  return {
    headings: header.cells,
    length: body.length,
    numberAt: (row, column) => sheet.numberAt(body[row]!, column),
    rowName: (row) => `row ${body[row]!.number}`,
    refuse: (row, column, fault, advice) =>
      sheet.refuse(body[row] ?? header, column, fault, advice),
  };
}

export function columnsInRecord(data: DataColumns): Columns {
  const [headings, lists] = [Object.keys(data ?? {}), Object.values(data ?? {})];
  const length = lists[0]?.length ?? 0;
  const odd = lists.findIndex((list) => typeof list !== 'object' || list?.length !== length);
  if (odd >= 0)
    fail('invalid-data', `the column "${headings[odd]}" must be a list as long as the first`);
  const refuse: Columns['refuse'] = (row, column, fault, advice) =>
    fail(
      'invalid-data',
      `${headings[column]}${row < 0 ? '' : `[${row}]`} ${fault}`,
      undefined,
      advice,
    );
  return {
    headings,
    length,
    numberAt(row, column) {
      const value = lists[column]![row] ?? NaN;
      if (Number.isNaN(value)) return undefined;
      if (Number.isFinite(value)) return value;
      return refuse(
        row,
        column,
        `holds ${String(value)}, not a finite number`,
        'give null for a gap',
      );
    },
    rowName: (row) => `entry ${row}`,
    refuse,
  };
}
