/** A sweep as a Slurm job array, and a job that merges its shards. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fail, fileTrouble, printable } from '../../model/diagnostic.js';
import { packagePath } from '../../package.js';
import { rangeText, WHOLE } from '../../run/sweep/grid.js';
import { RECORD_SUFFIX, recordOf, writeRecord } from '../../run/sweep/record.js';
import { shardFile } from '../../run/sweep/shards.js';
import { refuseFile, survey } from '../../run/sweep/survey.js';
import type { Sweep } from '../../run/sweep/sweep.js';
import type { SweepFlags } from './flags.js';
import {
  hasSlurm,
  isQueued,
  jobIn,
  jobText,
  lastArrayIndex,
  onClusterOf,
  submit,
} from './scheduler.js';
import { specCopy } from './spec-copy.js';
import { shellWord } from '../invocation.js';
import { complain } from '../terminal.js';

type SlurmFlags = SweepFlags & { readonly slurm: number; readonly out: string };

const SHARD_NAME = /^\d+-of-\d+\.csv/;

/** Holds the number of the last array that was submitted. */
const JOB_FILE = 'job';

/** Numbers in order, with runs shortened: 1-3,7. */
export function numberRuns(numbers: readonly number[]): string {
  const starts = numbers.filter((number, k) => numbers[k - 1] !== number - 1);
  const ends = numbers.filter((number, k) => numbers[k + 1] !== number + 1);
  return starts.map((start, k) => (start === ends[k] ? start : `${start}-${ends[k]}`)).join();
}

/** Submits only the shards that are not finished, so the same command reruns a missing one. */
export function submitSweep(spec: string, sweep: Sweep, flags: SlurmFlags): boolean {
  const folder = `${resolve(flags.out)}.shards`;
  // Slurm drops a backslash from the name of a log, and then fails the job without a word.
  if (/[\\\n]/.test(folder))
    fail('usage', `Slurm cannot write under ${folder}: the path has a backslash or a line break`);
  if (!hasSlurm()) {
    fail(
      'usage',
      '--slurm needs the command sbatch, which is not on the PATH',
      undefined,
      'run this on a login node of the cluster, or use --shard and --merge',
    );
  }
  if (!flags.force) {
    const { rows, size } = survey(sweep, WHOLE, flags.out);
    if (rows === 0 && size > 0) refuseFile(flags.out, 'is in the way of the merged file');
  }
  checkCluster(flags, folder);
  const isNew = !existsSync(folder);
  const pending = prepare(spec, sweep, flags, folder);

  const log = (name: string): string => `--output=${join(folder.replaceAll('%', '%%'), name)}`;
  const own = flags.sbatch ?? [];
  const after: string[] = [];
  if (pending.length > 0) {
    const array = submit([
      `--job-name=${basename(flags.out)}`,
      `--array=${numberRuns(pending)}${flags.atOnce ? `%${flags.atOnce}` : ''}`,
      `--cpus-per-task=${flags.jobs ?? 1}`,
      log(`%a-of-${flags.slurm}.log`),
      ...own,
      join(folder, 'shard.sh'),
    ]);
    if (!array) {
      if (isNew) rmSync(folder, { recursive: true, force: true });
      return false;
    }
    writeFileSync(join(folder, JOB_FILE), `${jobText(array)}\n`);
    const which = `${pending.length > 1 ? 'shards' : 'shard'} ${numberRuns(pending)}`;
    complain(
      `Submitted ${which} of ${flags.slurm} as job ${array.id}${array.cluster ? ` on ${printable(array.cluster)}` : ''}.`,
    );
    // Not afterok: the merge must run after a failure too, to say which shard is missing.
    after.push(`--dependency=afterany:${array.id}`, ...onClusterOf(array));
  } else complain(`All ${flags.slurm} shards are finished.`);

  const name = `--job-name=merge-${basename(flags.out)}`;
  const merge = submit([name, log('merge.log'), ...own, ...after, join(folder, 'merge.sh')]);
  complain(
    printable(
      merge
        ? `Job ${merge.id} will merge them into ${flags.out}, or name what is missing in ${flags.out}.shards/merge.log.`
        : `When they are finished, merge them with: sh ${shellWord(join(folder, 'merge.sh'))}`,
    ),
  );
  return merge !== undefined;
}

/** Refuses, before anything is written, what the cluster would refuse or would run twice. */
function checkCluster({ slurm, sbatch = [], out }: SlurmFlags, folder: string): void {
  const path = join(folder, JOB_FILE);
  const earlier = existsSync(path) ? jobIn(readFileSync(path, 'utf8')) : undefined;
  if (earlier && isQueued(earlier))
    fail(
      'usage',
      `job ${earlier.id} still has shards of ${out} in the queue, so nothing was submitted`,
      undefined,
      `wait for it, or run: ${['scancel', ...onClusterOf(earlier), earlier.id].map(shellWord).join(' ')}`,
    );
  const last = sbatch.some((option) => /^(-M|--cluster)/.test(option))
    ? Infinity
    : lastArrayIndex();
  if (slurm > last)
    fail(
      'limit',
      `this cluster's MaxArraySize allows ${Math.max(last, 0)} shards, not ${slurm}`,
      undefined,
      last > 0
        ? `use --slurm ${last}, and --jobs for more cores to each`
        : 'use --shard and --merge',
    );
}

/** Writes the scripts and a copy of the spec, and gives the shards that have still to run. */
function prepare(spec: string, sweep: Sweep, flags: SlurmFlags, folder: string): number[] {
  const count = flags.slurm;
  const writing = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      fail('output', `cannot prepare ${folder}: ${fileTrouble(error)}`);
    }
  };
  const earlier = writing(() => {
    mkdirSync(join(folder, 'spec'), { recursive: true });
    return readdirSync(folder).filter((name) => SHARD_NAME.test(name));
  });
  const advice = 'choose another --out, or add --force to start afresh';
  const replaced = [flags.out, ...earlier.map((name) => join(folder, name))];
  if (flags.force) writing(() => replaced.forEach((path) => rmSync(path, { force: true })));
  const stale = earlier.filter((name) => !name.includes(`-of-${count}.`));
  if (!flags.force && stale.some((name) => name.endsWith('.csv')))
    fail('usage', `${folder} holds shards from a --slurm other than ${count}`, undefined, advice);

  const files = Array.from({ length: count }, (_, k) =>
    shardFile(sweep, { index: k + 1, count }, join(folder, `${k + 1}-of-${count}.csv`), advice),
  );
  const pending = files.filter(({ rows, wanted }) => rows < wanted);
  const copy = writing(() => specCopy(spec, join(folder, 'spec')));
  const command = [
    `exec ${[process.execPath, packagePath('dist/generator/cli/main.js')].map(shellWord).join(' ')}`,
    ...[`sweep ${shellWord(copy.path)}`, ...sweepArguments(sweep, flags).map(shellWord)],
  ];
  const script = (...words: string[]): string =>
    `#!/bin/sh\n${[...command, ...words].join(' \\\n  ')}\n`;
  const shard = script(
    `--shard="\${SLURM_ARRAY_TASK_ID:?}/${count}"`,
    '--jobs="${SLURM_CPUS_PER_TASK:-1}"',
    `--out=${shellWord(folder)}/"$SLURM_ARRAY_TASK_ID"-of-${count}.csv`,
  );
  const merge = script(
    ...[
      `--merge=${folder}`,
      `--out=${resolve(flags.out)}`,
      ...(flags.plot === undefined ? [] : [`--plot=${resolve(flags.plot)}`]),
    ].map(shellWord),
  );
  writing(() => {
    for (const name of stale.filter((each) => each.endsWith(RECORD_SUFFIX)))
      rmSync(join(folder, name), { force: true });
    copy.write();
    writeFileSync(join(folder, 'shard.sh'), shard, { mode: 0o755 });
    writeFileSync(join(folder, 'merge.sh'), merge, { mode: 0o755 });
  });
  // With its record in place, the merge can name a shard that never started.
  for (const { path, shard } of pending)
    if (!existsSync(path!)) writeRecord(path!, recordOf(sweep, shard));
  return pending.map(({ shard }) => shard.index);
}

/** The flags that decide the rows. */
function sweepArguments(sweep: Sweep, flags: SweepFlags): string[] {
  const single = (['until', 'transient', 'step', 'tolerance', 'scheme', 'peaks'] as const).flatMap(
    (key) => (flags[key] === undefined ? [] : [`--${key}=${flags[key]}`]),
  );
  const pairs = (['set', 'initial', 'option'] as const).flatMap((key) =>
    (flags[key] ?? []).map(([name, value]) => `--${key}=${name}=${value}`),
  );
  return [...sweep.axes.map((axis) => `--vary=${rangeText(axis)}`), ...single, ...pairs];
}
