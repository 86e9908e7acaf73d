/** How far the file of a sweep has got. */
import { statSync } from 'node:fs';
import { fail, fileTrouble } from '../../model/diagnostic.js';
import { type Shard, spanOf } from './grid.js';
import { wholeLines } from './lines.js';
import { recheck, type StoredRow } from './recheck.js';
import { ANOTHER_MODEL, difference, readRecord, recordOf } from './record.js';
import { headerOf, isRowOf } from './rows.js';
import type { Sweep } from './sweep.js';

export interface Survey {
  /** The rows that its record vouches for. A file with no record has none, whatever it holds. */
  readonly rows: number;
  /** The bytes that must be kept: all but a torn last line. */
  readonly size: number;
  /** The last of those rows, unless it has been computed again already. */
  readonly lastRow?: StoredRow;
  /** Whether its record is of version 1. */
  readonly isHashed?: boolean;
}

export const EMPTY: Survey = { rows: 0, size: 0 };

/** Between this many rows and twice as many, spread over a file, stand for it. */
const SAMPLED_ROWS = 8;

/** The hashes of version 1 that each sweep's rows have confirmed. Its shards all have the same. */
const confirmed = new WeakMap<Sweep, Set<string>>();

/** The rows of a file whose record has only a hash are the one way to tell its model. */
function isFromModel(sweep: Sweep, hash: string, sample: readonly StoredRow[]): boolean {
  const known = confirmed.get(sweep) ?? new Set<string>();
  if (known.has(hash)) return true;
  const { contradicts, confirms } = recheck(sweep, sample);
  if (contradicts || !confirms) return false;
  confirmed.set(sweep, known.add(hash));
  return true;
}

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
  let [rows, size, stride] = [-1, 0, 1];
  let sample: StoredRow[] = [];
  let lastRow: StoredRow | undefined;
  for (const lines of wholeLines(path)) {
    for (const line of lines) {
      const belongs =
        rows < 0
          ? `${line}\n` === headerOf(sweep)
          : first + rows < end && isRowOf(sweep, first + rows, line);
      if (!belongs) refuse(path, `is not from this sweep, or was edited: see its line ${rows + 2}`);
      if (rows >= 0) lastRow = { index: first + rows, line };
      if (lastRow && rows % stride === 0 && sample.push(lastRow) === 2 * SAMPLED_ROWS)
        [sample, stride] = [sample.filter((_, k) => k % 2 === 0), 2 * stride];
      rows++;
      size += Buffer.byteLength(line) + 1;
    }
  }
  // With no whole header there is nothing to show that the record is about this file.
  if (!record || rows < 0) return { ...EMPTY, size: fileSize };
  if (record.version !== undefined) return { rows, size, lastRow };
  if (lastRow && !isFromModel(sweep, record.model, [...new Set([...sample, lastRow])]))
    refuse(path, ANOTHER_MODEL);
  return { rows, size, isHashed: true };
}

function sizeOf(path: string): number {
  try {
    return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  } catch (error) {
    fail('output', `cannot use ${path}: ${fileTrouble(error)}`);
  }
}
