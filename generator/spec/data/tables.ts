/** The `data` section: tables over time, written in the spec or read from a file. */
import { BETWEEN } from '../../../templates/runtime/timeline/data-table.js';
import { fail, type Problems } from '../../model/diagnostic.js';
import { LIMITS } from '../../model/limits.js';
import { canonicalName } from '../../model/names.js';
import type { Table } from '../../model/timeline.js';
import { constantValue } from '../formulas/constant.js';
import { namesIn, TABLE_KEYS } from '../keys.js';
import { asRange } from '../named.js';
import { asList, asText, type Entry, type Item, type Text } from '../text/document.js';
import { asChoice, asFields } from '../text/fields.js';
import type { DataFiles } from './files.js';
import { folded, type Sheet } from './sheet.js';

export type DraftTable = Omit<Table, 'range' | 'lags'> & { readonly range?: readonly [Text, Text] };

type Fields = Partial<Record<keyof typeof TABLE_KEYS, Entry>>;
type Rows = Pick<Table, 'times' | 'values' | 'gaps'>;

export function draftTable(
  { key, value }: Entry,
  files: DataFiles,
  problems: Problems,
): DraftTable {
  const name = canonicalName(key.value.trim());
  const what = `the table "${name}"`;
  const fields: Fields = asFields(value, what, namesIn(TABLE_KEYS), problems);
  const foreign = fields.file
    ? (fields.t ?? fields.values)
    : (fields.time ?? fields.column ?? fields.decimal);
  if (foreign || !(fields.file ?? (fields.t && fields.values)))
    fail(
      foreign ? 'unknown-key' : 'missing-key',
      `${what} needs "file", or else "t" and "values"`,
      (foreign?.key ?? key).place,
      'write { file: weather.csv, time: day } or { t: [0, 5], values: [1, 2] }',
    );
  const rows = fields.file
    ? rowsInFile(fields, name, files)
    : rowsInSpec(fields.t!.value, fields.values!.value);
  if (rows.times.length === 0)
    fail('invalid-data', `${what} has no rows`, key.place, 'give it at least one');
  if (rows.times.length > LIMITS.tableRows)
    fail('limit', `the tables may have ${LIMITS.tableRows} rows in all`, key.place, 'thin them');
  return {
    name,
    ...rows,
    between: fields.between ? asChoice(fields.between.value, '"between"', BETWEEN) : 'linear',
    range: fields.range && asRange(fields.range.value),
    place: key.place,
  };
}

/** Stands for one that has been refused, so that its name is not refused too. */
export function unreadTable({ key }: Entry): DraftTable {
  const name = canonicalName(key.value.trim());
  return { name, times: [0], values: [1], gaps: 0, between: 'linear', place: key.place };
}

const orderAdvice = (time: number, before: number): string =>
  time === before
    ? 'keep one row for each time; "between: step" gives a jump'
    : 'sort the rows by time';

function rowsInSpec(t: Item, given: Item): Rows {
  const numbersIn = (list: Item): number[] =>
    asList(list, 'a column of a table').map((item) => {
      const value = constantValue(asText(item, 'an entry of a table').value);
      if (typeof value === 'number') return value;
      fail('invalid-data', 'this entry of a table is not a number', item.place, value);
    });
  const [times, values] = [numbersIn(t), numbersIn(given)];
  if (times.length !== values.length)
    fail(
      'invalid-data',
      `there are ${times.length} times but ${values.length} values`,
      given.place,
      'give one for each, with decimal points',
    );
  const late = times.findIndex((time, k) => time <= times[k - 1]!);
  if (late > 0)
    fail(
      'invalid-data',
      `the time ${times[late]} comes after ${times[late - 1]}`,
      asList(t, '"t"')[late]!.place,
      orderAdvice(times[late]!, times[late - 1]!),
    );
  return { times, values, gaps: 0 };
}

function rowsInFile(fields: Fields, name: string, files: DataFiles): Rows {
  const path = asText(fields.file!.value, '"file"');
  const sheet: Sheet = files.sheet(path, fields.decimal?.value);
  const [time, column] = [fields.time, fields.column].map(
    (field) => field && asText(field.value, 'a heading'),
  );
  const heading = column?.value.trim() ?? name;
  const { header, body } = sheet.under(
    [heading, ...(time ? [time.value.trim()] : [])],
    (missing, advice) =>
      fail(
        'invalid-data',
        `${sheet.file} has no column "${missing}"`,
        ((missing === heading ? column : time) ?? path).place,
        advice,
      ),
  );
  const valuesAt = sheet.columnIn(header, heading);
  const usual = header.cells.findIndex((cell) => ['t', 'time'].includes(folded(cell)));
  const timesAt = time
    ? sheet.columnIn(header, time.value.trim())
    : usual >= 0
      ? usual
      : header.cells.findIndex(Boolean);
  if (timesAt === valuesAt)
    fail(
      'invalid-data',
      `the times and the values are both the column "${heading}"`,
      path.place,
      'name the column of times with "time"',
    );

  const rows = { times: [] as number[], values: [] as number[], gaps: 0 };
  let before = -Infinity;
  for (const row of body) {
    sheet.checkWidth(row, header);
    const [t, value] = [sheet.numberAt(row, timesAt), sheet.numberAt(row, valuesAt)];
    if (t === undefined && value === undefined) continue;
    if (t === undefined)
      sheet.refuse(row, timesAt, 'has no time', 'give it one, or remove the row');
    if (t <= before)
      sheet.refuse(row, timesAt, `has the time ${t}, after ${before}`, orderAdvice(t, before));
    before = t;
    if (value === undefined) rows.gaps++;
    else {
      rows.times.push(t);
      rows.values.push(value);
    }
  }
  return rows;
}
