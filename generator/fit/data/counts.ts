/** The observations that a model is fitted to. */
import { fail } from '../../model/diagnostic.js';
import type { Model } from '../../model/model.js';
import { didYouMean, suggestChoice } from '../../model/suggest.js';
import type { NoiseName } from '../noise.js';
import type { Series } from '../task.js';
import { type Columns, nameOfHeading, refuseUnmatched } from './columns.js';

export interface Counts {
  /** The time at which the run starts. */
  readonly from: number;
  readonly timeName: string;
  readonly series: readonly Series[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export interface Reading {
  readonly noise: NoiseName;
  /** The heading of the times. The default is the first. */
  readonly time?: string;
  readonly from?: number;
}

export function observableNames({ species, definitions }: Model): string[] {
  return [...species, ...definitions].map(({ name }) => name);
}

/** Where the first column is the model's own, one with such a heading has the times. */
const CLOCKS = /^(t|(time|year|month|week|day|hour|minute)s?)\b/i;

function timeColumn({ headings }: Columns, names: readonly string[], time?: string): number {
  if (time === undefined) {
    const first = headings.findIndex(Boolean);
    if (!nameOfHeading(headings[first] ?? '', names) || CLOCKS.test(headings[first]!)) return first;
    const others = headings.filter((heading) => heading && !nameOfHeading(heading, names));
    const clocks = others.filter((heading) => CLOCKS.test(heading));
    if (clocks.length === 1) return headings.indexOf(clocks[0]!);
    fail(
      'invalid-data',
      `the first column, "${headings[first]}", is something of the model's and not the time`,
      undefined,
      'name the column of times with --time',
    );
  }
  const at = headings.includes(time)
    ? headings.indexOf(time)
    : headings.findIndex((heading) => nameOfHeading(heading, [time]));
  if (at >= 0) return at;
  const advice = suggestChoice(time, headings.filter(Boolean));
  fail('invalid-data', `the data have no column "${time}"`, undefined, advice);
}

export function countsOf(model: Model, columns: Columns, reading: Reading): Counts {
  const { headings } = columns;
  const names = observableNames(model);
  const clock = timeColumn(columns, names, reading.time);
  const [notes, warnings] = [[] as string[], [] as string[]];
  const matched = new Map<string, number>();
  headings.forEach((heading, column) => {
    if (column === clock || !heading) return;
    const name = nameOfHeading(heading, names);
    if (name && matched.has(name))
      columns.refuse(-1, column, `is a second column "${name}"`, 'give repeats rows of their own');
    if (name) return void matched.set(name, column);
    const hint = didYouMean(heading, names);
    notes.push(
      `The column "${heading}" is no species or definition, and is left out${hint ? `; ${hint}` : '.'}`,
    );
  });
  if (matched.size === 0) refuseUnmatched(headings.filter(Boolean), names);

  const rows = timedRows(columns, clock, [...matched.values()], reading.from);
  const series = [...matched].flatMap(([name, column]): Series[] => {
    const cells = rows.flatMap(({ row, t }) => {
      const value = columns.numberAt(row, column);
      return value === undefined ? [] : { row, t, value };
    });
    const isSigned = model.species.find((each) => each.name === name)?.signed ?? true;
    warnings.push(...checkCells(columns, column, cells, reading.noise, isSigned));
    if (cells.length === 0) notes.push(`The column "${headings[column]}" has only gaps.`);
    const times = Float64Array.from(cells.map(({ t }) => t));
    const values = Float64Array.from(cells.map(({ value }) => value));
    return cells.length > 0 ? [{ name, times, values }] : [];
  });
  if (series.length === 0) fail('invalid-data', 'the data have no observations');
  return { from: reading.from ?? rows[0]!.t, timeName: headings[clock]!, series, notes, warnings };
}

/** In the order of time, which the rows need not have. */
function timedRows(
  columns: Columns,
  clock: number,
  observed: readonly number[],
  from: number = -Infinity,
): { row: number; t: number }[] {
  const rows = [];
  for (let row = 0; row < columns.length; row++) {
    const t = columns.numberAt(row, clock);
    if (t === undefined) {
      if (observed.every((column) => columns.numberAt(row, column) === undefined)) continue;
      columns.refuse(row, clock, 'has no time', 'give it one, or remove the row');
    }
    if (t < from)
      columns.refuse(row, clock, `has the time ${t}, before the start at ${from}`, 'lower --from');
    rows.push({ row, t });
  }
  return rows.sort((a, b) => a.t - b.t);
}

/** Refuses what the noise cannot give, and gives warnings for what it seldom does. */
function checkCells(
  columns: Columns,
  column: number,
  cells: readonly { row: number; value: number }[],
  noise: NoiseName,
  isSigned: boolean,
): string[] {
  const what = (row: number): string => `"${columns.headings[column]}" in ${columns.rowName(row)}`;
  const negative = cells.find(({ value }) => value < 0);
  if (negative && noise !== 'normal')
    columns.refuse(
      negative.row,
      column,
      `holds a negative count, ${negative.value}, in ${columns.rowName(negative.row)}`,
      'correct it, leave it empty if it marks a gap, or use --noise normal',
    );
  const zero = noise === 'lognormal' && cells.find(({ value }) => value === 0);
  if (zero)
    columns.refuse(
      zero.row,
      column,
      `holds a zero in ${columns.rowName(zero.row)}, which lognormal noise cannot give`,
      'use --noise poisson for counts or --noise normal, or leave it empty for a gap',
    );
  const broken = noise === 'poisson' && cells.find(({ value }) => !Number.isInteger(value));
  if (broken)
    return [
      `The value of ${what(broken.row)} is not a whole number. Under Poisson noise the errors are right only for raw counts.`,
    ];
  return negative && !isSigned
    ? [`The value of ${what(negative.row)} is negative. If that marks a gap, leave the cell empty.`]
    : [];
}
