/** A model with its parameters, as the solvers take it. */
import type { SparseLu } from '../numerics/sparse-lu.js';

export type TimedRoutine = (state: Float64Array, out: Float64Array, t: number) => void;

/** For rates that depend on time. */
export interface Clock {
  /** Their partial derivatives in it. */
  readonly drift: TimedRoutine;
  /** So many whole numbers, which change where the rates jump or turn. */
  readonly phases: TimedRoutine;
  readonly count: number;
}

/**
 * The surfaces on which the rates jump or have a corner. Each has a gap, and a side that is the
 * gap's sign or, for `floor`, its whole part. These routines, `slopes`, `drift` and any series take a
 * state that has the sides after the species, and are smooth while the sides are held.
 */
export interface Surfaces {
  readonly kinds: readonly ('corner' | 'jump' | 'floor')[];
  readonly rates: TimedRoutine;
  readonly gaps: TimedRoutine;
  /** The partial derivatives of the gaps, one gap after another. */
  readonly normals: TimedRoutine;
  /** For each gap, the species that those are taken by. Time is -1. */
  readonly variables: readonly (readonly number[])[];
}

export interface Problem {
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  /** Whether each rate vanishes with its species. */
  readonly closed: readonly boolean[];
  readonly rates: TimedRoutine;
  readonly jacobian: TimedRoutine;
  /** The entries of the Jacobian that `sparseLu` lists. */
  readonly slopes: TimedRoutine;
  readonly sparseLu: () => SparseLu;
  readonly clock?: Clock;
  readonly surfaces?: Surfaces;
  readonly extinctBelow?: number;
}
