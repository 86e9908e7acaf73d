/** Fields as CSV or JSON, written as they are computed. */
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Sink } from './terminal.js';

export type Grid = Readonly<Record<string, Float64Array>>;

export interface FieldWriter {
  /** One field for each column. */
  frame(t: number, fields: readonly Float64Array[]): void;
  finish(): void;
}

/** A row for each cell at each time, with the first coordinate fastest. */
export function csvFields(sink: Sink, grid: Grid, names: readonly string[]): FieldWriter {
  const [across, down = ['']] = Object.values(grid).map((nodes) =>
    [...nodes].map((node) => `,${node}`),
  ) as [string[], string[]?];
  sink.write(`t,${[...Object.keys(grid), ...names].join()}\n`);
  return {
    frame(t, fields) {
      let cell = 0;
      for (const second of down) {
        for (const first of across) {
          let row = `${t}${first}${second}`;
          for (const field of fields) row += `,${field[cell]}`;
          sink.write(`${row}\n`);
          cell++;
        }
      }
      sink.flush();
    },
    finish: () => sink.close(),
  };
}

/** JSON lists one species after another, so all but the first wait on disk for their turn. */
export function jsonFields(sink: Sink, grid: Grid, names: readonly string[]): FieldWriter {
  const folder = mkdtempSync(join(tmpdir(), 'stepsmith-'));
  const spool = openSync(join(folder, 'fields'), 'w+');
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const times: number[] = [];
  let cells = 0;
  const writeField = (field: Float64Array, frame: number): void => {
    sink.write(frame === 0 ? '[' : ',[');
    field.forEach((value, cell) => sink.write((cell === 0 ? '' : ',') + JSON.stringify(value)));
    sink.write(']');
  };
  const nodes = Object.fromEntries(Object.entries(grid).map(([name, line]) => [name, [...line]]));
  sink.write(`{"grid":${JSON.stringify(nodes)},"y":{${JSON.stringify(names[0])}:[`);
  return {
    frame(t, [first, ...others]) {
      cells = first!.length;
      writeField(first!, times.push(t) - 1);
      for (const field of others) writeSync(spool, field);
    },
    finish() {
      const field = new Float64Array(cells);
      names.slice(1).forEach((name, column) => {
        sink.write(`],${JSON.stringify(name)}:[`);
        for (let frame = 0; frame < times.length; frame++) {
          readSync(
            spool,
            field,
            0,
            field.byteLength,
            (frame * (names.length - 1) + column) * field.byteLength,
          );
          writeField(field, frame);
        }
      });
      closeSync(spool);
      sink.write(`]},"t":${JSON.stringify(times)}}\n`).close();
    },
  };
}
