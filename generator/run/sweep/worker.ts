/** A worker thread. It gets the generated module as text, so it loads no compiler and no algebra. */
import { workerData } from 'piscina';
import type { CompiledModel } from '../compile.js';
import type { Span } from './grid.js';
import { rowMaker } from './rows.js';
import type { Sweep } from './sweep.js';

export interface Batch {
  readonly rows: string[];
  readonly milliseconds: number;
}

/** A batch that proves slow is handed back in part, so that the rest can be shared out. */
const LONGEST_MILLISECONDS = 500;

const sweep = workerData as Sweep;
const address = `data:text/javascript;base64,${Buffer.from(sweep.code).toString('base64')}`;
const rowAt = rowMaker(sweep, (await import(address)) as CompiledModel);

export default function runBatch({ first, end }: Span): Batch {
  const started = performance.now();
  const rows: string[] = [];
  let milliseconds = 0;
  while (first + rows.length < end && milliseconds < LONGEST_MILLISECONDS) {
    rows.push(rowAt(first + rows.length));
    milliseconds = performance.now() - started;
  }
  return { rows, milliseconds };
}
