/** What a sweep's file was made from. It is kept beside the file, which stays plain CSV. */
import { readFileSync } from 'node:fs';
import { replaceFiles } from '../write.js';
import { rangeText, type Shard } from './grid.js';
import type { Sweep } from './sweep.js';

export const RECORD_SUFFIX = '.settings.json';

/** Each is text, as it would be typed. `model` is a hash of the generated code. */
export type SweepRecord = Readonly<
  Record<'model' | 'vary' | 'until' | 'transient' | 'step' | 'tolerance' | 'shard', string>
>;

export function recordOf(sweep: Sweep, shard: Shard): SweepRecord {
  return {
    vary: sweep.axes.map(rangeText).join(' '),
    until: String(sweep.until),
    transient: String(sweep.transient),
    step: String(sweep.step ?? 'not given'),
    tolerance: String(sweep.tolerance ?? 'not given'),
    shard: `${shard.index}/${shard.count}`,
    model: sweep.digest,
  };
}

/** The record of the CSV file at `path`. One that cannot be read counts as none. */
export function readRecord(path: string): SweepRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(path + RECORD_SUFFIX, 'utf8')) as SweepRecord;
    return typeof record.model === 'string' && /^\d+\/\d+$/.test(record.shard) ? record : undefined;
  } catch {
    return undefined;
  }
}

export function writeRecord(path: string, record: SweepRecord): void {
  replaceFiles([{ path: path + RECORD_SUFFIX, text: `${JSON.stringify(record, null, 2)}\n` }]);
}

export function shardIn(record: SweepRecord): Shard {
  const [index, count] = record.shard.split('/').map(Number) as [number, number];
  return { index, count };
}

/** The first way in which a file's record is not the one wanted, as the end of a sentence. */
export function difference(found: SweepRecord, wanted: SweepRecord): string | undefined {
  const keys = Object.keys(wanted) as (keyof SweepRecord)[];
  const key = keys.find((each) => found[each] !== wanted[each]);
  if (key === 'model')
    return 'was made from another spec, scheme, --set or --initial, or by another version of stepsmith';
  return (
    key && `was made with other settings: --${key} was ${found[key]} and is now ${wanted[key]}`
  );
}
