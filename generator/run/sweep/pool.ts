/** Rows from worker threads, in grid order. */
import { pathToFileURL } from 'node:url';
import { Piscina } from 'piscina';
import { packagePath } from '../../package.js';
import type { Span } from './grid.js';
import { longestRow } from './rows.js';
import type { Sweep } from './sweep.js';
import type { Batch, Receipt } from './worker.js';

/** Batches are sized to take about this long, which hides the cost of a message. */
const BATCH_MILLISECONDS = 50;
const PAGE_BYTES = 1 << 16;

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
  const pool = new Piscina<Batch, Receipt>({
    filename: WORKER,
    workerData: sweep,
    minThreads: threads,
    maxThreads: threads,
    // With a second batch at hand, a thread does not wait for this one to get a turn on a core.
    concurrentTasksPerWorker: 2,
    recordTiming: false,
    execArgv: [],
    // Under a limit V8 collects sooner, instead of growing each thread's heap as the sweep goes on.
    resourceLimits: { maxYoungGenerationSizeMb: 6, maxOldGenerationSizeMb: 512 },
  });
  // Pages go round. As strings, rows that wait for their turn would pile up in the old heap.
  const pages: SharedArrayBuffer[] = [];
  const submit = (span: Span): { batch: Batch; receipt: Promise<Receipt> } => {
    const page = pages.pop() ?? new SharedArrayBuffer(PAGE_BYTES + longestRow(sweep));
    const batch = { ...span, page };
    const receipt = pool.run(batch);
    // Its failure is met when its turn comes, or not at all if the reader has left by then.
    receipt.catch(() => undefined);
    return { batch, receipt };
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
      const { batch, receipt } = queue.shift()!;
      const { bytes, milliseconds } = await receipt;
      const rows = Buffer.from(batch.page, 0, bytes - 1)
        .toString()
        .split('\n');
      pages.push(batch.page);
      const room = Math.min(BATCH_MILLISECONDS / milliseconds, (0.9 * PAGE_BYTES) / bytes);
      size = Math.ceil(Math.min(room * rows.length, 2 * size));
      queue.unshift(...cut(batch.first + rows.length, batch.end, threads).map(submit));
      yield rows;
    }
  } finally {
    await pool.destroy();
  }
}

function cut(first: number, end: number, parts: number): Span[] {
  const edge = (k: number): number => first + Math.floor(((end - first) * k) / parts);
  const spans = Array.from({ length: parts }, (_, k) => ({ first: edge(k), end: edge(k + 1) }));
  return spans.filter((span) => span.first < span.end);
}
