/** A sweep that `auto` began under one scheme goes on under it, since its rows must not be mixed. */
import { readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { configure } from '../../spec/settings.js';
import { canonicalName } from '../../model/names.js';
import { cheapestUnchecked } from '../../schemes/auto.js';
import { type Plan, planOf } from '../../schemes/plan.js';
import { rangeText, type Shard } from './grid.js';
import { readRecord, RECORD_SUFFIX, shardIn, type SweepRecord } from './record.js';
import type { SweepOptions } from './sweep.js';

export interface SweepFiles {
  readonly out?: string;
  readonly shard?: Shard;
  /** Files and folders of shards. */
  readonly shards?: readonly string[];
}

/** Whatever cannot be read is reported by the step that needs it. */
function recordsAt(place: string): SweepRecord[] {
  let paths = [place];
  try {
    if (statSync(place).isDirectory())
      paths = readdirSync(place)
        .filter((name) => name.endsWith(RECORD_SUFFIX))
        .map((name) => join(place, name.slice(0, -RECORD_SUFFIX.length)));
  } catch {
    return [];
  }
  return paths.flatMap((path) => readRecord(path) ?? []);
}

/** A shard that has not begun follows the shards beside it. */
function recordsOf({ out, shard, shards }: SweepFiles): SweepRecord[] {
  if (shards) {
    const records = shards.flatMap(recordsAt);
    const parts = records.filter((record) => shardIn(record).count > 1);
    return parts.length > 0 ? parts : records;
  }
  if (out === undefined) return [];
  const own = recordsAt(out);
  if (own.length > 0 || !shard || shard.count === 1) return own;
  return recordsAt(dirname(out)).filter((record) => shardIn(record).count === shard.count);
}

/** The plan with the scheme that the files were begun under, if that is not its own. */
export function earlierPlan(
  plan: Plan,
  options: SweepOptions,
  files: SweepFiles,
): Plan | undefined {
  const { system } = plan;
  const { name, options: given } = system.model.scheme;
  if (options.step === undefined || name !== 'auto' || given.tolerance !== undefined)
    return undefined;
  if (!plan.program.check) return undefined;
  const ranges = options.vary.map((range) => ({ ...range, name: canonicalName(range.name) }));
  const isEarlier = (record: SweepRecord): boolean =>
    record.step === String(options.step) &&
    record.until === String(options.until) &&
    record.vary === ranges.map(rangeText).join(' ') &&
    (record.version === undefined || (record.auto && !record.scheme.startsWith(plan.scheme.name)));
  if (!recordsOf(files).some(isEarlier)) return undefined;
  const { scheme } = cheapestUnchecked(system, given);
  return planOf(configure(system.model, { scheme: scheme.name }), plan);
}
