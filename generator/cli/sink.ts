/** Where a result goes. */
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import { fail, fileTrouble } from '../model/diagnostic.js';
import { ClosedPipe, standard, writeAll } from './terminal.js';

const BUFFERED = 1 << 14;

/** Refuses a path that a `Sink` is sure to fail on, without touching anything. */
export function checkWritable(path: string): void {
  try {
    let nearest = resolve(path);
    const existing = statSync(nearest, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
    if (!existing && !statSync(nearest).isDirectory())
      throw Object.assign(new Error(), { code: 'ENOTDIR' });
    accessSync(nearest, constants.W_OK);
  } catch (error) {
    fail('output', `cannot write ${path}: ${fileTrouble(error)}`);
  }
}

/** Refuses outputs that would overwrite the spec or each other, and rows under a picture's name. */
export function checkOutputs(spec: string, { out, plot }: { out?: string; plot?: string }): void {
  const paths = [spec, out, plot].flatMap((path) => (path === undefined ? [] : resolve(path)));
  if (new Set(paths).size < paths.length)
    fail('usage', 'the spec, --out and --plot must be different files');
  if (/\.(png|svg|gif)$/i.test(out ?? ''))
    fail('usage', `--out writes text, but "${out}" names a picture`, undefined, 'use --plot');
}

/** Standard output, or a file that takes the place of the old one only when it is complete. */
export class Sink {
  private pending = '';
  private descriptor = standard.output;
  private draft?: { from: string; to: string };

  static print(text: string): void {
    new Sink().write(text).close();
  }

  constructor(private readonly path?: string) {
    if (path === undefined) return;
    this.guarded(() => {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (!existing) mkdirSync(dirname(path), { recursive: true });
      // A device or a pipe is written to, never replaced.
      if (!existing || existing.isFile()) {
        const to = existing ? realpathSync(path) : path;
        this.draft = { from: `${to}.${process.pid}.partial`, to };
      }
      this.descriptor = openSync(this.draft?.from ?? path, 'w', existing?.mode);
    });
  }

  write(text: string): this {
    this.pending += text;
    return this.pending.length < BUFFERED ? this : this.flush();
  }

  writeBytes(bytes: Uint8Array): this {
    this.flush().guarded(() => writeAll(this.descriptor, bytes));
    return this;
  }

  flush(): this {
    const { pending } = this;
    this.pending = '';
    this.guarded(() => writeAll(this.descriptor, Buffer.from(pending)));
    return this;
  }

  close(): void {
    this.flush();
    this.release();
    this.guarded(() => this.draft && renameSync(this.draft.from, this.draft.to));
  }

  /** Runs the long work that writes to it. If that fails or is interrupted, no draft is left. */
  fill(work: () => void): void {
    try {
      // A signal's listener would never get a turn, but V8 can break into the work.
      runInNewContext('work()', { work }, { breakOnSigint: !!this.draft, displayErrors: false });
    } catch (error) {
      this.abandon();
      if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED')
        process.kill(process.pid, 'SIGINT');
      throw error;
    }
  }

  /** Leaves the old file as it was. */
  private abandon(): void {
    this.release();
    if (this.draft) rmSync(this.draft.from, { force: true });
  }

  private release(): void {
    if (this.descriptor !== standard.output) closeSync(this.descriptor);
    this.descriptor = standard.output;
  }

  private guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      if (error instanceof ClosedPipe) throw error;
      if (this.descriptor !== standard.output) this.abandon();
      fail('output', `cannot write ${this.path ?? 'the output'}: ${fileTrouble(error)}`);
    }
  }
}

export function printJson(value: unknown): void {
  Sink.print(`${JSON.stringify(value, null, 2)}\n`);
}
