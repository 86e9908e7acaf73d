/** Numbers that wait on disk. JSON lists one column after another, and a run makes them all at once. */
import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fail, fileTrouble } from '../../model/diagnostic.js';
import { writeAll } from '../terminal.js';

/** Output of up to this many numbers needs no file. */
const HELD = 1 << 17;

/** A list of blocks of `size` numbers each. */
export class Spool {
  private readonly held: Float64Array[] = [];
  private readonly block: Float64Array;
  private descriptor?: number;

  constructor(private readonly size: number) {
    this.block = new Float64Array(size);
  }

  add(block: Float64Array): void {
    if (this.held.length * this.size < HELD) return void this.held.push(block.slice());
    const bytes = new Uint8Array(block.buffer, block.byteOffset, block.byteLength);
    guarded(() => writeAll((this.descriptor ??= namelessFile()), bytes));
  }

  /** The array is reused by the next call. */
  at(index: number): Float64Array {
    const { held, block } = this;
    if (index < held.length) return held[index]!;
    const position = (index - held.length) * block.byteLength;
    guarded(() => readSync(this.descriptor!, block, 0, block.byteLength, position));
    return block;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** It is gone when the process ends, however that happens. */
function namelessFile(): number {
  const path = join(tmpdir(), `stepsmith-${randomUUID()}`);
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

function guarded(work: () => unknown): void {
  try {
    work();
  } catch (error) {
    fail(
      'output',
      `cannot keep the columns of the JSON in ${tmpdir()}: ${fileTrouble(error)}`,
      undefined,
      'set TMPDIR to a folder with room, or use --format csv',
    );
  }
}
