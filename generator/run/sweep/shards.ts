/** The files of a sweep's shards: which are unfinished, and their rows as one sweep. */
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fail, fileTrouble } from '../../model/diagnostic.js';
import { MOST_SHARDS, type Shard, spanOf } from './grid.js';
import { rowsIn } from './lines.js';
import { readRecord, RECORD_SUFFIX, shardIn } from './record.js';
import { survey } from './survey.js';
import type { Sweep } from './sweep.js';

export interface ShardFile {
  readonly shard: Shard;
  /** Absent for a shard of which there is no trace. */
  readonly path?: string;
  readonly rows: number;
  readonly wanted: number;
}

export function shardFile(sweep: Sweep, shard: Shard, path?: string, advice?: string): ShardFile {
  const refuse = (file: string, why: string): never =>
    fail('usage', `the shard ${file} ${why}`, undefined, advice);
  const { first, end } = spanOf(sweep.axes, shard);
  const rows = path === undefined ? 0 : survey(sweep, shard, path, refuse).rows;
  return { shard, path, rows, wanted: end - first };
}

/** Every shard in order, given files and folders in any order. */
export function findShards(sweep: Sweep, places: readonly string[]): ShardFile[] {
  const paths = new Map<number, string>();
  let count: number | undefined;
  for (const path of places.flatMap(filesAt)) {
    const record =
      readRecord(path) ??
      fail(
        'unreadable-file',
        `cannot tell which shard ${path} is, because ${path}${RECORD_SUFFIX} is missing or damaged`,
        undefined,
        'run each shard with --out, and keep the two files that it writes together',
      );
    const shard = shardIn(record);
    const twin = paths.get(shard.index);
    if (shard.count !== (count ??= shard.count))
      fail('usage', `${path} is shard ${record.shard}, but the others are out of ${count}`);
    if (twin !== undefined && resolve(twin) !== resolve(path))
      fail('usage', `${twin} and ${path} are both shard ${record.shard}`);
    paths.set(shard.index, path);
  }
  if (!count || count > MOST_SHARDS) fail('usage', `there are no shards in ${places.join(', ')}`);
  return Array.from({ length: count }, (_, k) =>
    shardFile(
      sweep,
      { index: k + 1, count },
      paths.get(k + 1),
      'merge with the spec and the flags that the shards were run with',
    ),
  );
}

/** The merged file may lie among the shards of a folder, and is not one of them. */
function filesAt(place: string): string[] {
  try {
    if (!statSync(place).isDirectory()) return place.endsWith(RECORD_SUFFIX) ? [] : [place];
    const files = readdirSync(place)
      .filter((name) => name.endsWith(RECORD_SUFFIX))
      .map((name) => join(place, name.slice(0, -RECORD_SUFFIX.length)));
    const parts = files.filter((file) => readRecord(file)?.shard !== '1/1');
    return parts.length > 0 ? parts : files;
  } catch (error) {
    fail('unreadable-file', `cannot read ${place}: ${fileTrouble(error)}`);
  }
}

/** The rows of finished shards, after the first `skipped`. */
export function* mergedRows(files: readonly ShardFile[], skipped: number): Generator<string[]> {
  for (const { path, rows } of files) {
    if (skipped < rows) yield* rowsIn(path!, skipped);
    skipped = Math.max(0, skipped - rows);
  }
}
