/** The cells of a CSV file as headings and numbers, however a spreadsheet has written them. */
import { fail, type Place } from '../../model/diagnostic.js';
import { canonicalName } from '../../model/names.js';
import { suggestChoice } from '../../model/suggest.js';
import { cellName, type Csv, placeOfCell, type Row } from './csv.js';

export const DECIMALS = ['point', 'comma'] as const;
export type Decimal = (typeof DECIMALS)[number];

const GAP = /^(|na|n\/a|#n\/a|nan|null|-|–|—|\.)$/i;
const DATE =
  /^\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b|^\d{4}-\d\d$|^\d{1,2}\/\d{1,4}$|^\d{1,2}:\d\d|^\d{1,2}[-. ]+\p{L}{3}|^\p{L}{3,}[-. ]+\d{1,4}(,|$)/u;

/** Digits, with groups of three before the decimal sign. */
const NUMBERS: Record<Decimal, RegExp> = {
  point: /^[-+]?(([1-9]\d{0,2}([, '’]\d{3})+|\d+)(\.\d*)?|\.\d+)(e[-+]?\d+)?%?$/i,
  comma: /^[-+]?(([1-9]\d{0,2}([. '’]\d{3})+|\d+)(,\d*)?|,\d+)(e[-+]?\d+)?%?$/i,
};

const plain = (cell: string): string => cell.replace(/^[−–]/, '-').replace(/\s/g, ' ');

export const isNumeric = (cell: string): boolean =>
  DECIMALS.some((decimal) => NUMBERS[decimal].test(plain(cell)));

/** Headings match in any letter case, and with spaces for underscores. */
export const folded = (heading: string): string =>
  canonicalName(heading)
    .toLowerCase()
    .replace(/[\s_-]+/g, '_');

export const withoutUnit = (heading: string): string => heading.replace(/\s*[([].*[)\]]$/, '');

export class Sheet {
  readonly rows: readonly Row[];
  private decimal: Decimal | undefined;

  /** Without `decimal`, the file must show which sign it uses. */
  constructor(
    private readonly csv: Csv,
    decimal?: Decimal,
    private readonly decimalAdvice = 'add "decimal: point" or "decimal: comma" beside "file"',
  ) {
    this.rows = csv.rows;
    this.decimal = decimal;
  }

  get file(): string {
    return this.csv.source.file;
  }

  placeOf(row: Row, column: number): Place {
    return placeOfCell(this.csv, row, column);
  }

  refuse(row: Row, column: number, fault: string, advice: string): never {
    fail(
      'invalid-data',
      `cell ${cellName(row, column)} ${fault}`,
      this.placeOf(row, column),
      advice,
    );
  }

  /** The column of `row` with that heading, or with that and a unit in brackets. It is -1 if there is none. */
  columnIn(row: Row, heading: string): number {
    for (const cells of [row.cells, row.cells.map(withoutUnit)])
      for (const fold of [String, folded]) {
        const [first, second] = [...cells.keys()].filter((k) => fold(cells[k]!) === fold(heading));
        if (second !== undefined)
          this.refuse(row, second, `is a second column "${heading}"`, 'rename one');
        if (first !== undefined) return first;
      }
    return -1;
  }

  /** The rows above the figures. */
  top(): Row[] {
    const figures = this.rows.findIndex(({ cells }) => cells.filter(isNumeric).length > 1);
    return this.rows.slice(0, figures < 0 ? 50 : figures);
  }

  /** A cell past the last heading is most often half of a number with a decimal comma. */
  checkWidth(row: Row, header: Row): void {
    const extra = row.cells.findLastIndex(Boolean);
    if (extra >= header.cells.length)
      this.refuse(
        row,
        extra,
        'is past the last heading',
        'in a file with commas between its cells, write decimals with a point',
      );
  }

  /** The row that has all the `headings` and more than one cell, and the rows under it. A title may come before. */
  under(
    headings: readonly string[],
    onMissing: (heading: string, advice: string) => never,
  ): { header: Row; body: Row[] } {
    const above = this.top();
    const header = above.findLast(
      (row) =>
        row.cells.filter(Boolean).length > 1 &&
        headings.every((each) => this.columnIn(row, each) >= 0),
    );
    if (header) return { header, body: this.rows.slice(this.rows.indexOf(header) + 1) };
    const likely = above.findLast(
      ({ cells }) => cells.filter(Boolean).length > 1 && !cells.some(isNumeric),
    );
    const missing = headings.find((each) => !likely || this.columnIn(likely, each) < 0)!;
    onMissing(
      missing,
      likely
        ? suggestChoice(missing, likely.cells.filter(Boolean))
        : 'put a row of headings above its numbers',
    );
  }

  /** There is none for a gap, such as `NA` or an empty cell. */
  numberAt(row: Row, column: number): number | undefined {
    const written = row.cells[column] ?? '';
    if (GAP.test(written)) return undefined;
    const cell = plain(written);
    if (!isNumeric(cell))
      this.refuse(
        row,
        column,
        `holds ${DATE.test(cell) ? `the date or time "${written}"` : `"${written}"`}, not a number`,
        DATE.test(cell)
          ? "give time as a number in the model's unit, such as days since the start"
          : 'correct it, or leave it empty for a gap',
      );
    const decimal = /[.,]/.test(cell) ? (this.decimal ??= this.decimalSign(row, column)) : 'point';
    if (!NUMBERS[decimal].test(cell))
      this.refuse(
        row,
        column,
        `holds "${written}", but the file's numbers have a decimal ${decimal}`,
        'write them all one way',
      );
    const digits = cell
      .replace(decimal === 'point' ? /[, '’%]/g : /[. '’%]/g, '')
      .replace(',', '.');
    const value = Number(digits) / (cell.endsWith('%') ? 100 : 1);
    if (!Number.isFinite(value))
      this.refuse(row, column, 'is too large for floating point', 'rescale it');
    return value;
  }

  /** Any number that can be read only one way settles it. Failing that, the separator may. */
  private decimalSign(row: Row, column: number): Decimal {
    const figures = this.rows.filter(
      ({ cells }) => cells.filter(isNumeric).length > Math.min(1, cells.length - 1),
    );
    for (const cell of [row, ...figures].flatMap(({ cells }) => cells.map(plain))) {
      const [only, other] = DECIMALS.filter((decimal) => NUMBERS[decimal].test(cell));
      if (only && !other) return only;
    }
    const written = row.cells[column]!;
    const sign = written.includes(',') ? 'comma' : 'point';
    const { separator } = this.csv;
    if ((sign === 'comma') === (separator === ';')) return sign;
    this.refuse(
      row,
      column,
      `holds "${written}", which could be a decimal or thousands`,
      this.decimalAdvice,
    );
  }
}
