/** XPPAUT's tables: evenly spaced values, which it joins by lines and carries on past both ends. */
import { fail } from '../../model/diagnostic.js';
import { readDataFile } from '../../spec/data/files.js';
import type { FileListener } from '../../spec/data/paths.js';
import {
  builtin,
  named,
  negated,
  number,
  partsOf,
  past,
  type Term,
  TIME,
  times,
  total,
} from '../term.js';
import type { Translation } from '../translation.js';
import { type Declaration, refuse } from './statements.js';

interface Grid {
  readonly points: readonly number[];
  readonly values: readonly number[];
  readonly isStepped: boolean;
}

/** A table that time is looked up in may have `rows`. Any other becomes a formula, with a corner at each of its `points`. */
const MOST = { rows: 10_000, points: 100 };

const brief = (value: number): number => Number(value.toPrecision(14));

function lookUp({ points, values, isStepped }: Grid, x: number): number {
  const width = points[1]! - points[0]!;
  const found = Math.floor((x - points[0]!) / width + 1e-9);
  const at = Math.min(Math.max(found, 0), points.length - 2);
  return isStepped && at === found
    ? values[at]!
    : brief(values[at]! + ((x - points[at]!) / width) * (values[at + 1]! - values[at]!));
}

export class Tables {
  private readonly grids = new Map<Declaration, Grid>();
  private readonly functions = new Map<Declaration, string>();

  /** `valueAt` works out the formula of a table at a point. */
  constructor(
    private readonly translation: Translation,
    private readonly valueAt: (table: Declaration, x: number) => number,
    private readonly onFile?: FileListener,
  ) {}

  /** `fixed` is the value of the argument, where that is a plain number. */
  lookedUp(table: Declaration, argument: Term, fixed?: number): Term {
    if (!this.grids.has(table)) this.grids.set(table, this.gridOf(table));
    const grid = this.grids.get(table)!;
    if (fixed !== undefined) return number(lookUp(grid, fixed));
    const terms = argument.kind === 'builtin' && argument.name === '+' ? argument.args : [argument];
    const others = terms.filter((term) => term !== TIME);
    const isShift =
      others.length === terms.length - 1 &&
      others.every((term) =>
        [...partsOf(term)].every(({ kind }) => kind === 'number' || kind === 'builtin'),
      );
    if (!isShift) return { kind: 'call', name: this.asFunction(table, grid), args: [argument] };
    this.asData(table, grid);
    return others.length === 0
      ? named(table.name)
      : past(table.name, others.length === 1 ? negatedOnce(others[0]!) : negated(total(others)));
  }

  private gridOf(table: Declaration): Grid {
    const { file, name, place } = table;
    const text = file && readDataFile(place.source.file, file.text, file.place, this.onFile);
    const lines = (text ?? '').trim().split(/\s*[\r\n]\s*/);
    const [count, from, to, ...listed] =
      table.grid ?? lines.map((line, k) => parseFloat(k === 0 ? line.replace(/^[is]/i, '') : line));
    if (count > MOST.rows) fail('limit', `a table may have ${MOST.rows} points`, place, 'thin it');
    if (!(count >= 2 && from! < to!) || (file && listed.length < count))
      fail(
        'invalid-data',
        `the table "${name}" is not complete`,
        (file ?? table).place,
        'give the number of points, the two ends and then each value',
      );
    if (/^s/i.test(lines[0]!)) refuse('a table that is a spline', place);
    const points = Array.from({ length: count }, (_, k) =>
      brief(from! + (k * (to! - from!)) / (count - 1)),
    );
    const values = file ? listed.slice(0, count) : points.map((x) => brief(this.valueAt(table, x)));
    const stray = values.findIndex((value) => !Number.isFinite(value));
    if (stray >= 0)
      fail(
        'invalid-data',
        `the table "${name}" has no number at ${points[stray]}`,
        (file ?? table).place,
        'give it one',
      );
    return { points, values, isStepped: /^i/i.test(lines[0]!) };
  }

  private asData({ name, place }: Declaration, grid: Grid): void {
    const { tables, notes } = this.translation;
    if (tables.some((table) => table.name === name)) return;
    const { points, values, isStepped } = grid;
    tables.push({ name, times: points, values, isStepped, place });
    notes.add(
      `The table "${name}" holds its end values outside t = ${points[0]} to ${points.at(-1)}, where XPPAUT would carry its end lines on.`,
    );
  }

  private asFunction(table: Declaration, { points, values, isStepped }: Grid): string {
    if (this.functions.has(table)) return this.functions.get(table)!;
    if (points.length > MOST.points || isStepped)
      refuse(
        `a table of ${isStepped ? 'steps' : `over ${MOST.points} points`} that is looked up by anything but time`,
        table.place,
      );
    const u = named('u');
    const slopes = points.slice(1).map((x, k) => (values[k + 1]! - values[k]!) / (x - points[k]!));
    const terms = slopes.flatMap((slope, k) => {
      const beyond = points[k] === 0 ? u : total([u, number(-points[k]!)]);
      const bend = brief(slope - (slopes[k - 1] ?? 0));
      const term = times(
        number(Math.abs(bend)),
        k === 0 ? beyond : builtin('max', beyond, number(0)),
      );
      return bend === 0 ? [] : bend < 0 ? negated(term) : term;
    });
    const name = this.translation.fresh(`${table.name}_at`);
    this.functions.set(table, name);
    this.translation.set({
      name,
      role: 'definition',
      args: ['u'],
      formula: total([number(values[0]!), ...terms]),
      place: table.place,
    });
    return name;
  }
}

const negatedOnce = (term: Term): Term =>
  term.kind === 'builtin' && term.name === 'negate' ? term.args[0]! : negated(term);
