/** Reading a file of any size by lines. */
import { closeSync, openSync, readSync } from 'node:fs';
import { fail, fileTrouble } from '../../model/diagnostic.js';

const BLOCK = 1 << 16;

/** Longer than the row of the largest model. */
const LONGEST = 1 << 20;

/** The lines in blocks, without their breaks. A last line that has no break is torn, and left out. */
export function* wholeLines(path: string): Generator<string[]> {
  const descriptor = reading(path, () => openSync(path, 'r'));
  try {
    const block = Buffer.alloc(BLOCK);
    let rest = Buffer.alloc(0);
    for (let size; (size = reading(path, () => readSync(descriptor, block))) > 0;) {
      const bytes = Buffer.concat([rest.subarray(0, LONGEST), block.subarray(0, size)]);
      const last = bytes.lastIndexOf('\n');
      rest = bytes.subarray(last + 1);
      if (last >= 0) yield bytes.toString('utf8', 0, last).split('\n');
    }
  } finally {
    closeSync(descriptor);
  }
}

/** The same without the header, and without the first `skipped` rows. */
export function* rowsIn(path: string, skipped = 0): Generator<string[]> {
  let unwanted = skipped + 1;
  for (const lines of wholeLines(path)) {
    if (unwanted < lines.length) yield lines.slice(unwanted);
    unwanted = Math.max(0, unwanted - lines.length);
  }
}

function reading<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    fail('unreadable-file', `cannot read ${path}: ${fileTrouble(error)}`);
  }
}
