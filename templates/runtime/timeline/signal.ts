/** What formulas read of a table or of a species' past. */
import { SAME_TIME } from '../stepping/rows.js';

export interface Signal {
  /** The value at `t - lag`. */
  at(t: number, lag?: number): number;
  slopeAt(t: number, lag?: number): number;
}

/** The parameters of a run hold its signals too. No name in a spec can start with `$`. */
export interface Signalled {
  readonly $signals?: readonly Signal[];
}

/** The next time at which anything may jump. No step of the run passes it. */
export interface Horizon {
  limit: number;
}

/**
 * The time by which to find the piece that holds `t - lag`. Rounding must not decide the side of a
 * jump: a step that ends on one sees what came before, and a step that starts on one what comes after.
 */
export function sidedTime(t: number, lag: number, { limit }: Horizon): number {
  const nudge = 2 * SAME_TIME * Math.max(Math.abs(t), Math.abs(lag)) + Number.MIN_VALUE;
  return t - lag + (t < limit - 2 * nudge ? nudge : -nudge);
}

/** The last place from `first` to `last` whose time is not after `t`, or the one before `first`. */
export function placeOfTime(
  times: ArrayLike<number>,
  first: number,
  last: number,
  t: number,
): number {
  let low = first - 1;
  for (let high = last; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (times[middle]! <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A time as a person would write it, so that an event at 0.1 + 0.2 and a row at 0.3 are at one time. */
export function tidyTime(t: number): number {
  const short = Math.round(t * 1e9) / 1e9;
  return Math.abs(short - t) <= 16 * Number.EPSILON * Math.abs(t) ? short : t;
}

/** Gives the signals of a run from its parameters. Any other parameters get those that `alone` makes. */
export function signalFinder<P extends object>(
  alone: (parameters: P) => readonly Signal[],
): (parameters: P) => readonly Signal[] {
  let last: { parameters: P; signals: readonly Signal[] } | undefined;
  return (parameters) =>
    (parameters as Signalled).$signals ??
    (last?.parameters === parameters ? last : (last = { parameters, signals: alone(parameters) }))
      .signals;
}
