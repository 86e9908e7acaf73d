/** What continuation finds. A place is a share of the way through the parameter's range. */

export type PointKind =
  | 'fold'
  | 'transcritical'
  | 'pitchfork'
  | 'hopf'
  | 'switch'
  | 'cycle-fold'
  | 'period-doubling'
  | 'torus'
  | 'cycle-transcritical';

export interface Extent {
  readonly period: number;
  readonly min: readonly number[];
  readonly max: readonly number[];
}

export interface Point {
  readonly kind: PointKind;
  readonly share: number;
  /** The equilibrium, or a state on the cycle. */
  readonly state: readonly number[];
  readonly cycle?: Extent;
  /** For a Hopf point. It is null where no small cycle lies clearly on one side. */
  supercritical?: boolean | null;
}

export interface Row {
  readonly share: number;
  readonly stable: boolean;
  /** Whether it is a point at which stability may change, so that `stable` holds on one side only. */
  readonly isPoint?: boolean;
}

/** Why a branch ends. */
export const ENDINGS = {
  range: 'the range ends',
  boundary: 'a species dies out',
  unbounded: 'a species grows without bound',
  loop: 'it closes on itself',
  region: "it leaves the model's region",
  hopf: 'it shrinks to a Hopf point',
  'period-doubling': 'it meets the cycle of half its period',
  'long-period': 'its period grows without bound, as near a homoclinic or heteroclinic orbit',
  stalled: 'it could not be followed further',
  limit: 'it has had its share of the work',
} as const;

export type Ending = keyof typeof ENDINGS;

interface BranchOf<Kind, Values> {
  readonly kind: Kind;
  readonly rows: readonly (Row & Values)[];
  /** At its first row and at its last. */
  readonly ends: readonly [Ending, Ending];
}

export type EquilibriumBranch = BranchOf<'equilibrium', { readonly state: readonly number[] }>;
export type CycleBranch = BranchOf<'cycle', Extent>;
export type Branch = EquilibriumBranch | CycleBranch;

export interface Diagram {
  readonly points: readonly Point[];
  readonly branches: readonly Branch[];
  /** Whether the work ran out before every branch that was found had been followed. */
  readonly isCut: boolean;
  /** Whether equilibria were met that are not isolated, and so are on no branch. */
  readonly hasContinuum: boolean;
  /** Whether the largest real part is zero along a stretch of equilibria, which then counts as unstable. */
  readonly hasNeutral: boolean;
}
