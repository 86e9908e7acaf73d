/** The file of a sweep, which grows row by row and can be taken up again. */
import {
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { fail, fileTrouble, SpecError } from '../../model/diagnostic.js';
import { type Shard, spanOf } from './grid.js';
import { recheck } from './recheck.js';
import { type CurrentRecord, recordOf, writeRecord } from './record.js';
import { headerOf } from './rows.js';
import { EMPTY, refuseFile, survey } from './survey.js';
import type { Sweep } from './sweep.js';

const OTHER_RESULTS = 'holds other results than this sweep gives';

/**
 * A file with a record keeps its rows, once the last has been computed again. Without one, what is
 * written is first compared with what the file already has in that place, and nothing changes until
 * all of that has matched. Each byte goes to its own offset, so two runs of one sweep cannot mix their rows.
 */
export class SweepFile {
  /** The rows that an earlier run is known to have made. */
  readonly kept: number;
  private readonly descriptor: number;
  private readonly record: CurrentRecord;
  private readonly size: number;
  private position: number;
  private isOurs = false;

  constructor(
    sweep: Sweep,
    shard: Shard,
    private readonly path: string,
    replace = false,
  ) {
    const { rows, size, lastRow, isHashed } = replace ? EMPTY : survey(sweep, shard, path);
    if (lastRow && recheck(sweep, [lastRow]).contradicts) refuseFile(path, OTHER_RESULTS);
    this.record = recordOf(sweep, shard);
    this.kept = rows;
    this.size = size;
    this.position = rows > 0 ? size : 0;
    this.descriptor = this.guarded(() => {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, constants.O_RDWR | constants.O_CREAT);
    });
    const { first, end } = spanOf(sweep.axes, shard);
    if (rows === 0) this.write(headerOf(sweep));
    // A finished file that is only read keeps the record that its own release can read.
    else if (isHashed && rows === end - first) this.isOurs = true;
    else this.guarded(() => this.claim());
  }

  write(text: string): void {
    const bytes = Buffer.from(text);
    const known = Math.min(bytes.length, Math.max(0, this.size - this.position));
    this.guarded(() => {
      const old = Buffer.alloc(known);
      if (known > 0) readSync(this.descriptor, old, 0, known, this.position);
      if (!old.equals(bytes.subarray(0, known))) refuseFile(this.path, OTHER_RESULTS);
      if (!this.isOurs && this.position + bytes.length >= this.size) this.claim();
      for (let done = known; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.position + done);
    });
    this.position += bytes.length;
  }

  /** To be called when every row has been written. */
  finish(): void {
    if (!this.isOurs) refuseFile(this.path, 'holds more than this sweep gives');
  }

  close(): void {
    this.guarded(() => closeSync(this.descriptor));
  }

  /** In this order, so that a record never vouches for the rows of another sweep. */
  private claim(): void {
    if (fstatSync(this.descriptor).size > this.size) ftruncateSync(this.descriptor, this.size);
    writeRecord(this.path, this.record);
    this.isOurs = true;
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof SpecError) throw error;
      fail('output', `cannot write ${this.path}: ${fileTrouble(error)}`);
    }
  }
}
