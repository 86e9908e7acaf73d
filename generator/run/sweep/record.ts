/** What a sweep's file was made from. It is kept beside the file, which stays plain CSV. */
import { readFileSync } from 'node:fs';
import { replaceFiles } from '../../replace-files.js';
import { rangeText, type Shard } from './grid.js';
import { isSameModel, type ModelIdentity } from './identity.js';
import type { Sweep } from './sweep.js';

export const RECORD_SUFFIX = '.settings.json';

const VERSION = 2;

const FLAGS = ['vary', 'until', 'transient', 'step', 'tolerance', 'shard'] as const;

/** Each is text, as it would be typed. */
type Flags = Readonly<Record<(typeof FLAGS)[number], string>>;

export interface CurrentRecord extends Flags {
  readonly version: number;
  readonly scheme: string;
  /** Whether `auto` chose the scheme. The sweep then keeps it, whatever `auto` comes to mean. */
  readonly auto: boolean;
  readonly peaks?: string;
  readonly model: ModelIdentity;
}

/** Version 1 had a hash of the generated code, which no other release can work out. */
export interface HashedRecord extends Flags {
  readonly version?: undefined;
  readonly model: string;
}

export type SweepRecord = CurrentRecord | HashedRecord;

export function recordOf(sweep: Sweep, shard: Shard): CurrentRecord {
  return {
    version: VERSION,
    vary: sweep.axes.map(rangeText).join(' '),
    until: String(sweep.until),
    transient: String(sweep.transient),
    step: String(sweep.step ?? 'not given'),
    tolerance: String(sweep.tolerance ?? 'not given'),
    shard: `${shard.index}/${shard.count}`,
    scheme: sweep.scheme,
    auto: sweep.isAuto,
    peaks: sweep.peaks,
    model: sweep.model,
  };
}

/** The record of the CSV file at `path`. One that cannot be read counts as none. */
export function readRecord(path: string): SweepRecord | undefined {
  try {
    const text = readFileSync(path + RECORD_SUFFIX, 'utf8').replace(/^\uFEFF/, '');
    const record = JSON.parse(text) as SweepRecord;
    const isWhole =
      record.version === undefined
        ? typeof record.model === 'string'
        : record.version > VERSION || (typeof record.scheme === 'string' && isObject(record.model));
    return isWhole && /^\d+\/\d+$/.test(record.shard) ? record : undefined;
  } catch {
    return undefined;
  }
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

export function writeRecord(path: string, record: CurrentRecord): void {
  replaceFiles([{ path: path + RECORD_SUFFIX, text: `${JSON.stringify(record, null, 2)}\n` }]);
}

export function shardIn(record: SweepRecord): Shard {
  const [index, count] = record.shard.split('/').map(Number) as [number, number];
  return { index, count };
}

export const ANOTHER_MODEL = 'was made from another spec, scheme, --set or --initial';

/**
 * The first way in which a file's record is not the one wanted, as the end of a sentence. The model
 * of a hashed record is known only by its rows.
 */
export function difference(found: SweepRecord, wanted: CurrentRecord): string | undefined {
  if ((found.version ?? 1) > VERSION) return 'was made by a later version of stepsmith';
  const key = FLAGS.find((each) => found[each] !== wanted[each]);
  if (key)
    return `was made with other settings: --${key} was ${found[key]} and is now ${wanted[key]}`;
  const peaks = found.version === undefined ? undefined : found.peaks;
  if (peaks !== wanted.peaks)
    return `was made with other settings: --peaks was ${peaks ?? 'not given'} and is now ${wanted.peaks ?? 'not given'}`;
  if (found.version === undefined) return undefined;
  if (!isSameModel(found.model, wanted.model)) return ANOTHER_MODEL;
  if (found.scheme === wanted.scheme) return undefined;
  return `was made with other settings: the scheme was ${found.scheme} and is now ${wanted.scheme}`;
}
