/** Taking a sweep's rows to a file or to standard output. */
import { statSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { printable } from '../../model/diagnostic.js';
import { SweepFile } from '../../run/sweep/file.js';
import { type Shard, spanOf } from '../../run/sweep/grid.js';
import { rowsIn } from '../../run/sweep/lines.js';
import { headerOf } from '../../run/sweep/rows.js';
import type { Sweep } from '../../run/sweep/sweep.js';
import { counted, counting, Progress } from '../progress.js';
import { Sink } from '../sink.js';
import { complain, isScreen } from '../terminal.js';

export interface Delivery {
  readonly sweep: Sweep;
  readonly shard: Shard;
  /** The rows in blocks, leaving out as many as the file already has. */
  readonly source: (skipped: number) => AsyncIterable<string[]> | Iterable<string[]>;
  /** Sees every row once and in order, including those of an earlier run. */
  readonly watch: (row: string) => void;
  readonly out?: string;
  readonly force?: boolean;
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A device or a pipe cannot be read back, so it is written to like standard output. */
export function isResumable(out: string | undefined): out is string {
  if (out === undefined || /^\/dev\/(std|fd\/)/.test(out)) return false;
  try {
    return statSync(out).isFile();
  } catch {
    return true;
  }
}

export async function deliver(delivery: Delivery): Promise<void> {
  const { out } = delivery;
  return isResumable(out) ? toFile(delivery, out) : toStream(delivery);
}

async function toStream(delivery: Delivery): Promise<void> {
  const sink = new Sink(delivery.out);
  sink.write(headerOf(delivery.sweep)).flush();
  await pour(delivery, 0, (text) => sink.write(text).flush());
  sink.close();
}

async function toFile(delivery: Delivery, path: string): Promise<void> {
  const { sweep, shard, watch, force } = delivery;
  const { first, end } = spanOf(sweep.axes, shard);
  const file = new SweepFile(sweep, shard, path, force);
  try {
    if (file.kept > 0) {
      const state =
        file.kept < end - first
          ? `has ${counted(file.kept)} of ${counted(end - first)} points; resuming`
          : 'already has every point';
      complain(`${printable(path)} ${state}.`);
    }
    let seen = 0;
    for (const rows of rowsIn(path)) for (const row of rows) if (seen++ < file.kept) watch(row);
    await pour(delivery, file.kept, (text) => file.write(text));
    file.finish();
  } finally {
    file.close();
  }
}

async function pour(
  { sweep, shard, source, watch, out, force }: Delivery,
  skipped: number,
  write: (text: string) => void,
): Promise<void> {
  const { first, end } = spanOf(sweep.axes, shard);
  let done = skipped;
  const hasRowsOnScreen = !out && isScreen('output');
  const progress = new Progress(counting('points'), end - first, { done, hasRowsOnScreen });
  // By the clock, so that the line also appears while the first points are slow.
  const timer = setInterval(() => progress.update(done), 100).unref();
  const release = (): void => {
    clearInterval(timer);
    progress.erase();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  // This runs between writes, so the file ends with a whole row. The signal then has its way.
  const interrupt = (signal: NodeJS.Signals): void => {
    release();
    complain(
      `Stopped after ${counted(done)} of ${counted(end - first)} points. To resume, run the same command${force ? ' without --force' : ''}.`,
    );
    process.kill(process.pid, signal);
  };
  if (isResumable(out)) for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    for await (const rows of source(skipped)) {
      write(`${rows.join('\n')}\n`);
      for (const row of rows) watch(row);
      done += rows.length;
      // A merge never waits, so signals and the progress line need a turn.
      await setImmediate();
    }
  } finally {
    release();
  }
}
