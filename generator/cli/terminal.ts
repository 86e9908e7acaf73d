/** Standard output and standard error. Writes block, so memory stays flat however slow the reader. */
import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printable } from '../model/diagnostic.js';

/** The reader has had enough, as `head` does. That is no error. */
export class ClosedPipe extends Error {}

/** The descriptors of results and of messages. A caller of `runCommand` may point them elsewhere. */
export const standard = { output: 1, errors: 2 };

export const isScreen = (stream: keyof typeof standard): boolean => isatty(standard[stream]);

const pause = new Int32Array(new SharedArrayBuffer(4));

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ClosedPipe();
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

export function complain(text: string, ending: string = '\n'): void {
  try {
    writeAll(standard.errors, Buffer.from(text + ending));
  } catch {
    // There is nowhere left to say it.
  }
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) complain(`warning: ${printable(warning)}`);
}

export function note(text: string): void {
  complain(`note: ${printable(text)}`);
}
