/** A worker thread. It gets the generated module as text, so it loads no compiler and no algebra. */
import { workerData } from 'piscina';
import { type CompiledRun, instantiate } from '../module.js';
import type { Span } from './grid.js';
import { longestRow, rowMaker } from './rows.js';
import type { Sweep } from './sweep.js';

export interface Batch extends Span {
  /** For the rows, as lines of UTF-8. It has room for one at least. */
  readonly page: SharedArrayBuffer;
}

export interface Receipt {
  readonly bytes: number;
  readonly milliseconds: number;
}

/** A batch that proves slow is handed back in part, so that the rest can be shared out. */
const LONGEST_MILLISECONDS = 500;

const sweep = workerData as Sweep;
const rowAt = rowMaker(sweep, instantiate<CompiledRun>(sweep.code));

export default function runBatch({ first, end, page }: Batch): Receipt {
  const started = performance.now();
  const text = Buffer.from(page);
  const full = text.length - longestRow(sweep);
  let [bytes, milliseconds] = [0, 0];
  for (let k = first; k < end && bytes <= full && milliseconds < LONGEST_MILLISECONDS; k++) {
    bytes += text.write(`${rowAt(k)}\n`, bytes);
    milliseconds = performance.now() - started;
  }
  return { bytes, milliseconds };
}
