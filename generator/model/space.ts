/** The domain and the diffusion of a reaction-diffusion model. */
import type { Expr } from '../algebra/expression.js';

export const BOUNDARIES = ['neumann', 'periodic'] as const;
export const SPACE_METHODS = ['finite-difference', 'spectral'] as const;

/** The symbol for `noise()`. It has its own value for each species in each cell. */
export const NOISE_NAME = '@noise';

export interface Axis {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly points: number;
}

export interface Space {
  readonly axes: readonly Axis[];
  readonly boundary: (typeof BOUNDARIES)[number];
  readonly method: (typeof SPACE_METHODS)[number];
  /** One for each species, in terms of the parameters. */
  readonly diffusion: readonly Expr[];
  readonly seed: number;
}
