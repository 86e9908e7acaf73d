/** A spatial model with its parameters, as finite differences take it. */
import type { TimedRoutine } from '../adaptive/problem.js';
import type { Advance } from '../stepping/fixed-steps.js';
import type { Positions } from '../stepping/interface.js';
import type { FieldMethod } from './field-method.js';
import type { StencilMaker } from './stencil.js';

/** Moves the species that the plain stencil cannot: by currents or taxis, past fixed edges, or at a pace that varies. */
export interface Carrier extends Pick<FieldMethod, 'watch'> {
  /** For each species, whether it is one of them. */
  readonly carries: readonly boolean[];
  /** In place, over the time `h` from `t`. */
  move(state: Float64Array, t: number, h: number): void;
  addRates(state: Float64Array, out: Float64Array, t: number): void;
  /** At the last state that it saw: the most that leaves a cell for each head in it, by diffusion and by all else. */
  readonly paces: Readonly<Record<'diffusion' | 'drift', number>>;
}

export interface FieldProblem {
  readonly signed: readonly boolean[];
  /** Whether each rate vanishes with its species. */
  readonly closed: readonly boolean[];
  /** The coefficient of each species that no `carrier` moves. */
  readonly diffusion: readonly number[];
  readonly carrier?: Carrier;
  readonly stencil: StencilMaker;
  /** The scheme's step for a batch of cells, and whether that reads their coordinates. */
  reactionBy(
    h: number,
    positions?: Positions,
  ): { readonly advanceMany: Advance; readonly solverSteps?: number };
  readonly isPlaced: boolean;
  readonly order: number;
  /** Whether the scheme is proved to keep the species that are not signed from going negative. */
  readonly isPositive: boolean;
  /** The rates of the reaction in every cell. There are none where only the scheme can step it. */
  readonly rates?: TimedRoutine;
}
