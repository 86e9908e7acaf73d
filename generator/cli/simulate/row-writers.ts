/** A trajectory as CSV or JSON. Rows are printed in blocks, and none is kept in memory. */
import type { SlopePlan } from '../../../templates/runtime/slopes/slope-run.js';
import { decimals } from '../../run/decimals.js';
import type { Sink } from '../sink.js';
import { Spool } from './spool.js';

export interface Writer<Values> {
  /** One of `values` for each column. */
  add(t: number, values: Values): void;
  finish(): void;
}

/** In numbers. A block's text is small enough to be made, and to die, in the young heap. */
const BLOCK = 2048;

const [COMMA, LINE_BREAK] = Buffer.from(',\n');

export function csvRows(sink: Sink, names: readonly string[]): Writer<ArrayLike<number>> {
  const width = names.length + 1;
  const block = Array.from({ length: width * Math.ceil(BLOCK / width) }, () => NaN);
  // A number has at most 25 characters.
  const bytes = Buffer.alloc(26 * block.length);
  let filled = 0;
  const print = (numbers: readonly number[]): void => {
    const size = bytes.write(decimals(numbers), 'latin1');
    for (let at = 0, column = 0; at < size; at++) {
      if (bytes[at] !== COMMA || ++column < width) continue;
      bytes[at] = LINE_BREAK!;
      column = 0;
    }
    bytes[size] = LINE_BREAK!;
    sink.writeBytes(bytes.subarray(0, size + 1));
  };
  sink.write(`t,${names.join()}\n`);
  return {
    add(t, values) {
      block[filled++] = t;
      for (let i = 0; i < values.length; i++) block[filled++] = values[i]!;
      if (filled < block.length) return;
      filled = 0;
      print(block);
    },
    finish() {
      if (filled > 0) print(block.slice(0, filled));
      sink.close();
    },
  };
}

/** The numbers of a JSON list, without its brackets. */
export function writeNumbers(sink: Sink, values: Float64Array): void {
  for (let first = 0; first < values.length; first += BLOCK) {
    const block: number[] = [];
    for (let k = first; k < values.length && k < first + BLOCK; k++) block.push(values[k]!);
    sink.write((first > 0 ? ',' : '') + JSON.stringify(block).slice(1, -1));
  }
}

/** `rest` gives any further keys, once the rows are over. The values end with the slopes of each species by each name. */
export function jsonRows(
  sink: Sink,
  names: readonly string[],
  rest: () => string,
  slopes?: Pick<SlopePlan, 'species' | 'by'>,
): Writer<ArrayLike<number>> {
  const { species = [], by = [] } = slopes ?? {};
  const columns = ['t', ...names, ...species.flatMap(() => by)].map(() => new Float64Array(BLOCK));
  const spool = new Spool(BLOCK);
  let [blocks, filled] = [0, 0];
  const writeColumn = (i: number): void => {
    sink.write('[');
    for (let k = 0; k < blocks; k++) {
      writeNumbers(sink, spool.at(k * columns.length + i));
      if (k + 1 < blocks || filled > 0) sink.write(',');
    }
    writeNumbers(sink, columns[i]!.subarray(0, filled));
    sink.write(']');
  };
  return {
    add(t, values) {
      columns[0]![filled] = t;
      for (let i = 0; i < values.length; i++) columns[i + 1]![filled] = values[i]!;
      if (++filled < BLOCK) return;
      for (const column of columns) spool.add(column);
      [blocks, filled] = [blocks + 1, 0];
    },
    finish() {
      sink.write('{"t":');
      writeColumn(0);
      sink.write(',"y":{');
      for (const name of new Set(names)) {
        sink.write(`${name === names[0] ? '' : ','}${JSON.stringify(name)}:`);
        writeColumn(1 + names.indexOf(name));
      }
      species.forEach((name, i) => {
        sink.write(`${i === 0 ? '},"slopes":{' : ','}${JSON.stringify(name)}:{`);
        by.forEach((other, k) => {
          sink.write(`${k === 0 ? '' : ','}${JSON.stringify(other)}:`);
          writeColumn(1 + names.length + i * by.length + k);
        });
        sink.write('}');
      });
      spool.close();
      sink.write(`}${rest()}}\n`).close();
    },
  };
}
