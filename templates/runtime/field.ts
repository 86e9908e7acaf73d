/** A model with its parameters fixed, as the routines that study its equilibria see it. */
import { type Matrix, tabulate } from './matrix.js';

export type Routine = (state: Float64Array, out: Float64Array) => void;

export interface Field {
  readonly rates: Routine;
  /** Row by row. */
  readonly jacobian: Routine;
  /** The initial state. It fixes each conserved total and gives each species a scale. */
  readonly start: readonly number[];
  readonly signed: readonly boolean[];
  /** The weights of each conserved total. */
  readonly totals: Matrix;
}

/** Small typed arrays are slow to make, so the routines below share two. */
let scratchState = new Float64Array(0);
let scratchOut = scratchState;

/** What `routine` writes at `point`, as rows with one entry for each species. */
export function rowsAt(routine: Routine, point: readonly number[], rows: number): Matrix {
  const n = point.length;
  if (scratchState.length !== n) {
    scratchState = new Float64Array(n);
    scratchOut = new Float64Array(n * n);
  }
  point.forEach((value, i) => (scratchState[i] = value));
  routine(scratchState, scratchOut);
  return tabulate(rows, (i) => tabulate(n, (j) => scratchOut[i * n + j]!));
}
