/** The domain of a spatial model, and how its species move. */
import type { GridAxis } from '../../templates/runtime/space/grid.js';
import type { Expr } from '../algebra/expression.js';

export const BOUNDARIES = ['neumann', 'dirichlet', 'periodic'] as const;
export const SPACE_METHODS = ['finite-difference', 'spectral'] as const;

/** The symbol for `noise()`. It has its own value for each species in each cell. */
export const NOISE_NAME = '@noise';

export type Axis = GridAxis;

/** Each list has one entry for each species. All are formulas in the parameters, the coordinates and time. */
export interface Space {
  readonly axes: readonly Axis[];
  readonly method: (typeof SPACE_METHODS)[number];
  readonly diffusion: readonly Expr[];
  /** On the sides that fix a value. */
  readonly edge: readonly Expr[];
  /** Along each axis. There is none in a model without currents. */
  readonly velocity?: readonly (readonly Expr[])[];
  /** Towards each species. There is none in a model without taxis. */
  readonly taxis?: readonly (readonly Expr[])[];
  readonly seed: number;
}

export const hasFixedSide = ({ axes }: Pick<Space, 'axes'>): boolean =>
  axes.some(({ sides }) => sides.includes('dirichlet'));

/** Every formula of the movement but the edge values. */
export function coefficientsOf({ diffusion, velocity = [], taxis = [] }: Space): Expr[] {
  return [...diffusion, ...velocity.flat(), ...taxis.flat()];
}

/** One word where all sides are alike. */
export function boundaryText({ axes }: Space): string {
  const words = (sides: readonly string[]): string => [...new Set(sides)].join(' and ');
  const all = axes.flatMap(({ sides }) => sides);
  return new Set(all).size === 1 || axes.length === 1
    ? words(all)
    : axes.map(({ name, sides }) => `${words(sides)} in ${name}`).join(', ');
}
