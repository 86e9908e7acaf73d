/** A model with its parameters fixed, as the routines that study its equilibria see it. */
import { largest, type Matrix, tabulate } from '../numerics/matrix.js';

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
  /** Where the model is positive only inside a region, the edges of that region. */
  readonly edges?: Matrix;
}

/** An edge is the weights of the species and then a constant. Their sum is not negative inside it. */
export function isWithin(edge: readonly number[], point: ArrayLike<number>): boolean {
  const terms = edge.map((weight, i) => weight * (point[i] ?? 1));
  return terms.reduce((a, b) => a + b) >= -EDGE_ROUNDING * largest(terms);
}

/** A state that is meant to lie on an edge may miss it by this share of its terms. */
const EDGE_ROUNDING = 1e-12;

export function isInside({ signed, edges = [] }: Field, point: readonly number[]): boolean {
  return (
    point.every((value, i) => value >= 0 || signed[i]) &&
    edges.every((edge) => isWithin(edge, point))
  );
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
