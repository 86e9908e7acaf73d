/** Jobs in this thread while they are quick, and on worker threads once they are not. */
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { packagePath } from '../../package.js';
import type { Answers, Job, Workshop } from './jobs.js';

/** Threads cannot run TypeScript, so they take the built file even when this is the source. */
const WORKER = pathToFileURL(packagePath('dist/generator/fit/search/worker.js')).href;

/** Threads must start and warm up, which pays if the work at hand would take longer than this. */
const WORTH_THREADS_MILLISECONDS = 2500;

export type FitProgress = (stage: Job['kind'], done: number, total: number) => void;

export class Crew {
  private pool: Piscina | undefined;

  /** A given number of `threads` is used from the first job on. */
  constructor(
    private readonly workshop: Workshop,
    private readonly code: () => string,
    private readonly threads?: number,
    private readonly onProgress?: FitProgress,
  ) {}

  /** The jobs are of one kind, and so many of that were `done` before them. */
  async answers<J extends Job>(jobs: readonly J[], done = 0): Promise<Answers[J['kind']][]> {
    const total = done + jobs.length;
    const tell = <T>(answer: T): T => (this.onProgress?.(jobs[0]!.kind, ++done, total), answer);
    const answers: unknown[] = [];
    let left = this.threads ? Infinity : 0;
    const threads = this.threads ?? availableParallelism();
    for (const job of jobs) {
      const isShared = threads > 1 && jobs.length - answers.length > 1;
      if (isShared && !this.pool && left > WORTH_THREADS_MILLISECONDS) await this.hire(threads);
      const started = performance.now();
      answers.push(
        this.pool && jobs.length > 1
          ? this.pool.run(job).then(tell)
          : tell(this.workshop.answer(job)),
      );
      left = (performance.now() - started) * (jobs.length - answers.length);
    }
    return Promise.all(answers) as Promise<Answers[J['kind']][]>;
  }

  async dismiss(): Promise<void> {
    await this.pool?.destroy();
  }

  private async hire(threads: number): Promise<void> {
    const { Piscina } = await import('piscina');
    this.pool = new Piscina({
      filename: WORKER,
      workerData: { task: this.workshop.trials.task, code: this.code() },
      minThreads: 1,
      maxThreads: threads,
      idleTimeout: Infinity,
      recordTiming: false,
      execArgv: [],
    });
  }
}
