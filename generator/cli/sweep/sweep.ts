import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { fail, printable } from '../../model/diagnostic.js';
import { canonicalName } from '../../model/names.js';
import { Bins, isDrawn } from '../../plot/sweep-bins.js';
import { earlierPlan } from '../../run/sweep/earlier-scheme.js';
import { spanOf, WHOLE } from '../../run/sweep/grid.js';
import { computeRows } from '../../run/sweep/pool.js';
import { failureIn } from '../../run/sweep/rows.js';
import { findShards, mergedRows, type ShardFile } from '../../run/sweep/shards.js';
import { type Sweep, sweepOf } from '../../run/sweep/sweep.js';
import type { Plan } from '../../schemes/plan.js';
import type { SweepFlags } from './flags.js';
import { plotFormat, writePlot } from '../plot-file.js';
import { counted } from '../progress.js';
import { checkOutputs } from '../sink.js';
import { runPlanFrom } from '../spec.js';
import { deliver, isResumable } from './output.js';
import { numberRuns, submitSweep } from './slurm.js';
import { complain, warn } from '../terminal.js';

export async function run(spec: string, flags: SweepFlags): Promise<boolean> {
  const { shard = WHOLE, jobs = availableParallelism(), out, force, plot, slurm } = flags;
  checkFlags(spec, flags);
  const sweep = sweepFor(runPlanFrom(spec, flags), flags);
  if (slurm !== undefined) return submitSweep(spec, sweep, { ...flags, slurm, out: out! });

  const shards = flags.merge && findShards(sweep, flags.merge);
  if (shards && !areFinished(shards, out)) return false;
  const { first, end } = spanOf(sweep.axes, shard);
  const failures = new Failures(sweep);
  const bins = plot === undefined ? undefined : new Bins(sweep);
  await deliver({
    sweep,
    shard,
    out,
    force,
    source: (skipped) =>
      shards
        ? mergedRows(shards, skipped)
        : computeRows(sweep, { first: first + skipped, end }, jobs),
    watch(row) {
      failures.add(row);
      bins?.add(row);
    },
  });
  warn(failures.warnings(end - first));
  if (bins) {
    const { sweepChart } = await import('../../plot/sweep-chart.js');
    await writePlot(plot!, sweepChart(sweep, bins));
  }
  return true;
}

function sweepFor(plan: Plan, flags: SweepFlags): Sweep {
  const { out, shard, merge, slurm, force } = flags;
  const shards = slurm === undefined ? merge : [`${out}.shards`];
  const earlier = force && !merge ? undefined : earlierPlan(plan, flags, { out, shard, shards });
  if (!earlier) return sweepOf(plan, flags);
  warn([
    `This sweep was begun under ${earlier.scheme.name}, an earlier default, so it stays with it. That scheme does not control its error. To start again under ${plan.scheme.name}, run it with --force.`,
  ]);
  return { ...sweepOf(earlier, flags), isAuto: true };
}

function checkFlags(spec: string, flags: SweepFlags): void {
  const { out, plot, set = [], initial = [] } = flags;
  const fixed = [...set, ...initial].map(([name]) => canonicalName(name));
  const both = flags.vary.find(({ name }) => fixed.includes(canonicalName(name)));
  if (both) fail('usage', `"${both.name}" is both varied and given one value`);
  if (flags.slurm !== undefined && !isResumable(out))
    fail('usage', '--slurm needs --out, a file in a folder that the nodes share');
  if (flags.sbatch && flags.slurm === undefined) fail('usage', '--sbatch needs --slurm');
  if (flags.atOnce && flags.slurm === undefined) fail('usage', '--at-once needs --slurm');
  if (plot !== undefined) {
    plotFormat(plot);
    const drawn = flags.vary.filter(isDrawn).length;
    if (drawn < 1 || drawn > 2)
      fail('usage', `--plot needs one or two names that vary, and this sweep has ${drawn}`);
  }
  checkOutputs(spec, flags);
}

/** Names those that are not. */
function areFinished(shards: readonly ShardFile[], out?: string): boolean {
  if (out !== undefined && shards.some(({ path }) => path && resolve(path) === resolve(out)))
    fail('usage', `${out} is one of the shards, so it cannot hold the merged rows`);
  const unfinished = shards.filter(({ rows, wanted }) => rows < wanted);
  if (unfinished.length === 0) return true;
  const numbers = numberRuns(unfinished.map(({ shard }) => shard.index));
  const which =
    unfinished.length > 1
      ? `shards ${numbers} of ${shards.length} are`
      : `shard ${numbers} of ${shards.length} is`;
  complain(`error[missing-shard]: ${which} not finished, so nothing was merged`);
  for (const { shard, path, rows, wanted } of unfinished.slice(0, 20)) {
    const state = path ? `${counted(rows)} of ${counted(wanted)} points in ${path}` : 'no file';
    complain(`  --shard ${shard.index}/${shard.count}: ${printable(state)}`);
  }
  complain('  run those and merge again, or repeat the --slurm command (without --force)');
  return false;
}

/** The points that have a reason instead of numbers. */
class Failures {
  private count = 0;
  private example = '';

  constructor(private readonly sweep: Sweep) {}

  add(row: string): void {
    const reason = failureIn(this.sweep, row);
    if (reason === undefined || this.count++ > 0) return;
    const values = row.split(',');
    const point = this.sweep.axes.map((_, i) => `${this.sweep.columns[i]} = ${values[i]}`);
    this.example = `${point.join(', ')}: ${reason}`;
  }

  warnings(total: number): string[] {
    if (this.count === 0) return [];
    return [
      `${counted(this.count)} of ${counted(total)} points failed, and their status says why. The first is ${this.example}`,
    ];
  }
}
