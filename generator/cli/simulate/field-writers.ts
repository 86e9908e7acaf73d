/** Fields as CSV or JSON, written as they are computed. */
import { decimal } from '../../run/decimals.js';
import { writeNumbers, type Writer } from './row-writers.js';
import type { Sink } from '../sink.js';
import { Spool } from './spool.js';

export type Grid = Readonly<Record<string, Float64Array>>;

export type FieldWriter = Writer<readonly Float64Array[]>;

/** A row for each cell at each time, with the first coordinate fastest. */
export function csvFields(sink: Sink, grid: Grid, names: readonly string[]): FieldWriter {
  const [across, down = ['']] = Object.values(grid).map((nodes) =>
    [...nodes].map((node) => `,${node}`),
  ) as [string[], string[]?];
  sink.write(`t,${[...Object.keys(grid), ...names].join()}\n`);
  return {
    add(t, fields) {
      const time = decimal(t);
      let cell = 0;
      for (const second of down) {
        for (const first of across) {
          let row = time + first + second;
          for (const field of fields) row += `,${decimal(field[cell]!)}`;
          sink.write(`${row}\n`);
          cell++;
        }
      }
      sink.flush();
    },
    finish: () => sink.close(),
  };
}

/** JSON lists one species after another, so all but the first wait for their turn. */
export function jsonFields(
  sink: Sink,
  grid: Grid,
  names: readonly string[],
  rest: () => string,
): FieldWriter {
  const spool = new Spool(Object.values(grid).reduce((cells, { length }) => cells * length, 1));
  const times: number[] = [];
  const writeField = (field: Float64Array, frame: number): void => {
    writeNumbers(sink.write(frame === 0 ? '[' : ',['), field);
    sink.write(']');
  };
  const nodes = Object.fromEntries(Object.entries(grid).map(([name, line]) => [name, [...line]]));
  sink.write(`{"grid":${JSON.stringify(nodes)},"y":{${JSON.stringify(names[0])}:[`);
  return {
    add(t, [first, ...others]) {
      writeField(first!, times.push(t) - 1);
      for (const field of others) spool.add(field);
    },
    finish() {
      names.slice(1).forEach((name, column) => {
        sink.write(`],${JSON.stringify(name)}:[`);
        times.forEach((_, frame) =>
          writeField(spool.at(frame * (names.length - 1) + column), frame),
        );
      });
      spool.close();
      sink.write(`]},"t":${JSON.stringify(times)}${rest()}}\n`).close();
    },
  };
}
