/** How far the file of a sweep has got. */
import { statSync } from 'node:fs';
import { fail, fileTrouble } from '../../model/diagnostic.js';
import { type Shard, spanOf } from './grid.js';
import { wholeLines } from './lines.js';
import { difference, readRecord, recordOf } from './record.js';
import { headerOf, isRowOf } from './rows.js';
import type { Sweep } from './sweep.js';

export interface Survey {
  /** The rows that its record vouches for. A file with no record has none, whatever it holds. */
  readonly rows: number;
  /** The bytes that must be kept: all but a torn last line. */
  readonly size: number;
  /** Where the last of those rows begins, or zero. */
  readonly lastRowAt: number;
}

export const EMPTY: Survey = { rows: 0, size: 0, lastRowAt: 0 };

export function refuseFile(path: string, why: string): never {
  fail(
    'output',
    `${path} ${why}`,
    undefined,
    'it is left as it was; choose another --out, or add --force to replace it',
  );
}

/** Changes nothing. `refuse` is told why a file is not from this sweep. */
export function survey(sweep: Sweep, shard: Shard, path: string, refuse = refuseFile): Survey {
  const fileSize = sizeOf(path);
  if (fileSize === 0) return EMPTY;
  const record = readRecord(path);
  const why = record && difference(record, recordOf(sweep, shard));
  if (why) refuse(path, why);

  const { first, end } = spanOf(sweep.axes, shard);
  let [rows, size, lastRowAt] = [-1, 0, 0];
  for (const lines of wholeLines(path)) {
    for (const line of lines) {
      const belongs =
        rows < 0
          ? `${line}\n` === headerOf(sweep)
          : first + rows < end && isRowOf(sweep, first + rows, line);
      if (!belongs) refuse(path, `is not from this sweep, or was edited: see its line ${rows + 2}`);
      if (++rows > 0) lastRowAt = size;
      size += Buffer.byteLength(line) + 1;
    }
  }
  // With no whole header there is nothing to show that the record is about this file.
  return record && rows >= 0 ? { rows, size, lastRowAt } : { ...EMPTY, size: fileSize };
}

function sizeOf(path: string): number {
  try {
    return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  } catch (error) {
    fail('output', `cannot use ${path}: ${fileTrouble(error)}`);
  }
}
