/** Rows from worker threads, in grid order. */
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { packagePath } from '../../package.js';
import type { Span } from './grid.js';
import type { Sweep } from './sweep.js';
import type { Batch } from './worker.js';

/** Batches are sized to take about this long, which hides the cost of a message. */
const BATCH_MILLISECONDS = 50;
const MOST_FIELDS = 10_000;

/** How many batches a thread may be ahead of the writer. This is what bounds the memory. */
const LEAD = 8;

/** Threads cannot run TypeScript, so they take the built file even when this is the source. */
const WORKER = pathToFileURL(packagePath('dist/generator/run/sweep/worker.js')).href;

export async function* computeRows(
  sweep: Sweep,
  { first, end }: Span,
  jobs: number,
): AsyncGenerator<string[]> {
  const threads = Math.min(jobs, end - first);
  if (threads === 0) return;
  const pool = new Piscina<Span, Batch>({
    filename: WORKER,
    workerData: sweep,
    minThreads: threads,
    maxThreads: threads,
    // With a second batch at hand, a thread does not wait for this one to get a turn on a core.
    concurrentTasksPerWorker: 2,
    recordTiming: false,
    execArgv: [],
  });
  const submit = (span: Span): { span: Span; batch: Promise<Batch> } => {
    const batch = pool.run(span);
    // Its failure is met when its turn comes, or not at all if the reader has left by then.
    batch.catch(() => undefined);
    return { span, batch };
  };

  const queue: ReturnType<typeof submit>[] = [];
  let [next, size] = [first, 1];
  try {
    while (next < end || queue.length > 0) {
      while (next < end && queue.length < LEAD * threads) {
        // Batches shrink towards the end, so that the threads finish together.
        const count = Math.min(size, Math.ceil((end - next) / (4 * threads)));
        queue.push(submit({ first: next, end: (next += count) }));
      }
      const { span, batch } = queue.shift()!;
      const { rows, milliseconds } = await batch;
      const fitting = (rows.length * BATCH_MILLISECONDS) / Math.max(milliseconds, 0.01);
      size = Math.ceil(Math.min(fitting, 2 * size, MOST_FIELDS / sweep.columns.length));
      queue.unshift(...cut(span.first + rows.length, span.end, size).map(submit));
      yield rows;
    }
  } finally {
    await pool.destroy();
  }
}

function cut(first: number, end: number, size: number): Span[] {
  return Array.from({ length: Math.ceil((end - first) / size) }, (_, k) => ({
    first: first + k * size,
    end: Math.min(first + (k + 1) * size, end),
  }));
}
