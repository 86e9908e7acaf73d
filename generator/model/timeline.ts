/** What acts on a model from outside its present state: events, tables of data and its own past. */
import type { Between } from '../../templates/runtime/timeline/data-table.js';
import type { Expr } from '../algebra/expression.js';
import type { Place } from './diagnostic.js';
import type { Formula } from './formula.js';

export interface Table {
  readonly name: string;
  /** In rising order. */
  readonly times: readonly number[];
  readonly values: readonly number[];
  readonly between: Between;
  /** The values that this table, or another in its place, may have. */
  readonly range?: readonly [number, number];
  /** The rows of its file that have a time but no value. */
  readonly gaps: number;
  /** How long ago formulas read it. Mostly that is just zero. */
  readonly lags: readonly Expr[];
  readonly place: Place;
}

/** All are formulas in parameters. */
export interface Schedule {
  readonly at: readonly Formula[];
  readonly every?: Formula;
  readonly from?: Formula;
  readonly until?: Formula;
}

export interface Trigger {
  /** It is 1 where the condition holds. */
  readonly when: Formula;
  /** The time from then until the event fires. */
  readonly after?: Formula;
  readonly priority?: Formula;
  /** Whether it fires even if its condition has turned false meanwhile. */
  readonly persistent: boolean;
  /** Whether a condition that holds at the start counts as having turned true. */
  readonly initially: boolean;
  /** Whether its values are worked out when the condition turns true, and not when it fires. */
  readonly isEager: boolean;
}

/** It has a `schedule` or a `trigger`. */
export interface ModelEvent {
  readonly name: string;
  readonly schedule?: Schedule;
  readonly trigger?: Trigger;
  /** The new values of species and parameters. */
  readonly set: readonly (Formula & { readonly name: string })[];
  readonly stop: boolean;
  readonly place: Place;
}

export interface Delays {
  /** The species whose past is read. */
  readonly species: readonly string[];
  /** Formulas in parameters and, seldom, in time. */
  readonly lags: readonly Expr[];
  /** Where the first of them stands. */
  readonly place: Place;
}

/** The times that are listed, or else `every`, `from` and any `until`. */
export function timesOf({ at, every, from = every, until }: Schedule): Expr[] {
  return [...at, every, from, until].flatMap((formula) => formula?.value ?? []);
}

/** Every formula of an event that is worked out during a run. */
export function formulasOfEvent({ trigger, set }: ModelEvent): Formula[] {
  return [
    ...set,
    ...[trigger?.when, trigger?.after, trigger?.priority].filter((each) => each !== undefined),
  ];
}
