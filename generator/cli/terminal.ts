/** Output. Writes block, so that memory stays flat however slowly a pipe is read. */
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
  writeSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fail, fileTrouble, printable } from '../model/diagnostic.js';

/** The reader has had enough, as `head` does. That is no error. */
export class ClosedPipe extends Error {}

const BUFFERED = 1 << 16;

function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function complain(text: string): void {
  try {
    writeAll(2, `${text}\n`);
  } catch {
    // There is nowhere left to say it.
  }
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) complain(`warning: ${printable(warning)}`);
}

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

/** Standard output, or a file that takes the place of the old one only when it is complete. */
export class Sink {
  private pending = '';
  private descriptor = 1;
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
    this.guarded(() => writeAll(this.descriptor, pending));
    return this;
  }

  close(): void {
    this.flush();
    this.release();
    this.guarded(() => this.draft && renameSync(this.draft.from, this.draft.to));
  }

  /** Leaves the old file as it was. */
  abandon(): void {
    this.release();
    if (this.draft) rmSync(this.draft.from, { force: true });
  }

  private release(): void {
    if (this.descriptor !== 1) closeSync(this.descriptor);
    this.descriptor = 1;
  }

  private guarded(work: () => unknown): void {
    try {
      work();
    } catch (error) {
      if (error instanceof ClosedPipe) throw error;
      if (this.descriptor !== 1) this.abandon();
      fail('output', `cannot write ${this.path ?? 'the output'}: ${fileTrouble(error)}`);
    }
  }
}

export function printJson(value: unknown): void {
  Sink.print(`${JSON.stringify(value, null, 2)}\n`);
}
