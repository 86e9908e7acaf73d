/**
 * The conditions of events. Each comparison in them has a gap, and a side that is the gap's sign.
 * The conditions are read from the sides alone, so that rounding at a root cannot turn one twice.
 */
import type { TimedRoutine } from '../adaptive/problem.js';
import { Roots } from '../adaptive/roots.js';
import { slackAt } from '../stepping/rows.js';
import { tidyTime } from './signal.js';

export interface ConditionPlan {
  readonly counts: Readonly<Record<'gaps' | 'moments' | 'conditions', number>>;
  readonly gaps: TimedRoutine;
  /** For the comparisons of time with a formula in parameters, those formulas. A step lands on each. */
  readonly moments: TimedRoutine;
  /** Takes the sides of the gaps and then of the moments, and gives 1 for each condition that holds. */
  readonly truths: TimedRoutine;
}

/** The state at a time since the start of a step. */
export type Path = (elapsed: number) => Float64Array;

/** Which way a gap is heading is seen this share of a step past its root. */
const PAST_ROOT = 1e-9;

/** An event has pinned a gap at its root if it leaves under this share of that, where that is clear of rounding. */
const PINNED = { share: 1e-3, roundings: 16 };

/** A gap of the root at hand, the side that it is heading for, and its value just past the root. */
interface Crossed {
  readonly gap: number;
  readonly soon: number;
  side: number;
}

export class Conditions {
  readonly sides: Float64Array;
  /** Whether any gap must be watched along a step. */
  readonly isWatched: boolean;
  private readonly plan: ConditionPlan;
  private readonly truths: Float64Array;
  private readonly gaps: Float64Array;
  private readonly probe: Float64Array;
  /** The gaps at a root, which are zero but for rounding. */
  private readonly errors: Float64Array;
  private readonly moments: Float64Array;
  /** How far short of a root that it has just passed a gap may seem to be. It is NaN once it is clear of that. */
  private readonly slack: Float64Array;
  private readonly roots: Roots;
  private watched: { t: number; end: number; path: Path } | undefined = undefined;
  private crossings: Crossed[] = [];
  /** The state just past that root, and how far past. */
  private readonly ahead = { y: new Float64Array(0), by: 0.5 };
  /** The time that the run has left, though no step has yet been taken from it. */
  private left = NaN;

  constructor(plan: ConditionPlan) {
    const { gaps, moments, conditions } = plan.counts;
    this.plan = plan;
    this.isWatched = gaps > 0;
    this.sides = new Float64Array(gaps + moments);
    this.truths = new Float64Array(conditions);
    this.gaps = new Float64Array(gaps);
    this.probe = new Float64Array(gaps);
    this.errors = new Float64Array(gaps);
    this.slack = new Float64Array(gaps);
    this.moments = new Float64Array(moments);
    this.roots = new Roots(gaps, (elapsed, out) => this.roomsOf(this.gapsAt(elapsed, out)));
  }

  begin(t: number, y: Float64Array): void {
    this.crossings = [];
    this.left = NaN;
    this.slack.fill(NaN);
    this.follow(t, y, true);
  }

  /** The array is reused. */
  read(t: number): Float64Array {
    this.plan.truths(this.sides, this.truths, t);
    return this.truths;
  }

  nextMoment(): number {
    const { moments, sides, gaps } = this;
    let next = Infinity;
    for (let k = 0; k < moments.length; k++)
      if (sides[gaps.length + k]! < 0 && moments[k]! < next) next = moments[k]!;
    return next;
  }

  /** Takes the sides from the state and the time, and tells whether any changed. `mayHaveMoved` is for the moments. */
  follow(t: number, y: Float64Array, mayHaveMoved: boolean): boolean {
    const { gaps, moments, sides, slack, probe } = this;
    let hasChanged = false;
    this.plan.gaps(y, probe, t);
    for (let k = 0; k < gaps.length; k++) {
      if (Math.abs((gaps[k] = probe[k]!)) <= slack[k]!) continue;
      const side = Math.sign(gaps[k]!);
      if (side !== sides[k] && !Object.is(side, sides[k])) hasChanged = true;
      sides[k] = side;
      slack[k] = NaN;
    }
    if (mayHaveMoved) this.plan.moments(y, moments, t);
    for (let k = 0, at = gaps.length; k < moments.length; k++, at++) {
      if (mayHaveMoved) moments[k] = tidyTime(moments[k]!);
      const since = t - moments[k]!;
      const near = slackAt(t, 0) + Number.MIN_VALUE;
      const side =
        Math.abs(since) <= near ? Number(Math.abs(t - this.left) <= near) : Math.sign(since);
      if (side !== sides[at]) hasChanged = true;
      sides[at] = side;
    }
    return hasChanged;
  }

  /** Whether the run stands on a moment, so that `t > 10` turns true as it leaves. */
  isOnMoment(): boolean {
    return this.moments.length > 0 && this.sides.includes(0, this.gaps.length);
  }

  leave(t: number, y: Float64Array): void {
    this.left = t;
    this.follow(t, y, false);
  }

  /** Whether a gap is off its side at this point, or set out from its root and so may have left and come back. */
  mayHaveCrossed(t: number, y: Float64Array): boolean {
    const { probe, sides, slack } = this;
    this.plan.gaps(y, probe, t);
    for (let k = 0; k < probe.length; k++)
      if (slack[k]! >= 0 || (Math.sign(probe[k]!) !== sides[k] && !Number.isNaN(probe[k])))
        return true;
    return false;
  }

  /** The time from the start of a step to its first root, which is infinite if it has none. */
  first(t: number, h: number, end: number, path: Path): number {
    const { roots, probe, sides } = this;
    this.watched = { t, end, path };
    const root = roots.first(h);
    if (root === Infinity) return root;
    const { ahead, errors } = this;
    const y = path(root);
    if (ahead.y.length === 0) ahead.y = y.slice();
    this.plan.gaps(y, errors, Math.min(t + root, end));
    const isClearAt = (past: number): boolean => {
      const state = path(past);
      for (let i = 0; i < state.length; i++) ahead.y[i] = state[i]!;
      ahead.by = past - root;
      this.plan.gaps(state, probe, t + past);
      this.crossings = roots.crossed.map((gap) => ({
        gap,
        side: Math.sign(probe[gap]!),
        soon: probe[gap]!,
      }));
      return this.crossings.every(
        ({ gap, side, soon }) =>
          side !== sides[gap] && Math.abs(soon) > PINNED.roundings * Math.abs(errors[gap]!),
      );
    };
    if (!isClearAt(root + PAST_ROOT * h)) isClearAt(roots.beyond);
    return root;
  }

  /** Comes at the root that `first` gave. Its gaps are zero for the first call of `react`, and past that for the second. */
  cross(t: number, y: Float64Array, react: () => void): void {
    const { crossings, sides, slack, probe } = this;
    this.plan.gaps(y, probe, t);
    for (const { gap } of crossings) {
      sides[gap] = 0;
      slack[gap] = Math.abs(probe[gap]!);
    }
    react();
    for (const { gap, side } of crossings) if (!Number.isNaN(slack[gap])) sides[gap] = side;
    react();
    this.crossings = [];
  }

  /**
   * Comes when an event has fired, with what it does to a state. If it puts a gap back on its root, as
   * `x > 1` does with `x: 1`, only the state just past the root can show that the gap is no longer beyond.
   */
  carry(t: number, act: (y: Float64Array) => void): void {
    const { ahead, probe, slack, sides } = this;
    if (!this.crossings.some(({ gap }) => slack[gap]! >= 0)) return;
    act(ahead.y);
    this.plan.gaps(ahead.y, probe, t + ahead.by);
    for (const crossing of this.crossings) {
      const { gap, soon } = crossing;
      const isClear = Math.abs(soon) > PINNED.roundings * slack[gap]!;
      if (isClear && probe[gap]! / soon < PINNED.share) sides[gap] = crossing.side = 0;
    }
  }

  private gapsAt(elapsed: number, out: Float64Array): Float64Array {
    const { t, end, path } = this.watched!;
    this.plan.gaps(path(elapsed), out, Math.min(t + elapsed, end));
    return out;
  }

  /** In place. A room is negative where its gap is off its side. */
  private roomsOf(values: Float64Array): Float64Array {
    const { sides, slack } = this;
    for (let k = 0; k < values.length; k++) {
      const room = sides[k] === 0 ? -Math.abs(values[k]!) : sides[k]! * values[k]!;
      const hasArrived = room === 0 && sides[k] !== 0;
      values[k] = slack[k]! >= 0 ? room + slack[k]! : hasArrived ? -Number.MIN_VALUE : room;
    }
    return values;
  }
}
