/** The value of a table, by the textbook formulas and with none of the runtime's code. */
import type { Values } from '../../algebra/evaluate.js';
import { tableSource } from '../../algebra/signal.js';
import type { Model } from '../../model/model.js';
import type { Table } from '../../model/timeline.js';

export function rowsPassed({ times }: Table, t: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle]! <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The slope of the shape-preserving cubic at a row (Moler 2004, section 3.4). */
function tangent({ times, values }: Table, row: number): number {
  const width = (k: number): number => times[k + 1]! - times[k]!;
  const chord = (k: number): number => (values[k + 1]! - values[k]!) / width(k);
  const last = times.length - 1;
  if (last === 1) return chord(0);
  if (row > 0 && row < last) {
    const [before, after] = [2 * width(row) + width(row - 1), width(row) + 2 * width(row - 1)];
    return chord(row - 1) * chord(row) > 0
      ? (before + after) / (before / chord(row - 1) + after / chord(row))
      : 0;
  }
  const [own, next] = row === 0 ? [0, 1] : [last - 1, last - 2];
  const slope = chord(own) + (width(own) * (chord(own) - chord(next))) / (width(own) + width(next));
  return Math.sign(slope) === Math.sign(chord(own))
    ? Math.sign(slope) * Math.min(Math.abs(slope), 3 * Math.abs(chord(own)))
    : 0;
}

export function tableValue(table: Table, t: number): number {
  const { times, values, between } = table;
  const row = rowsPassed(table, t) - 1;
  if (row < 0 || row === times.length - 1 || between === 'step') return values[Math.max(row, 0)]!;
  const [from, to, width] = [values[row]!, values[row + 1]!, times[row + 1]! - times[row]!];
  const x = (t - times[row]!) / width;
  if (between === 'linear') return (1 - x) * from + x * to;
  return (
    (1 + 2 * x) * (1 - x) ** 2 * from +
    (3 - 2 * x) * x ** 2 * to +
    width * x * (1 - x) * ((1 - x) * tangent(table, row) - x * tangent(table, row + 1))
  );
}

/** The same values, with which formulas can also read the tables. */
export function withTables<V extends Values>({ tables }: Model, values: V): V {
  const bySource = new Map(tables.map((table) => [tableSource(table.name), table]));
  const signalAt = (source: string, t: number, lag: number): number =>
    bySource.has(source) ? tableValue(bySource.get(source)!, t - lag) : NaN;
  return Object.assign(values, { signalAt });
}
