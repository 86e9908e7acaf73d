/** The past of the species that are read with a delay: their history, and then the run as far back as the longest lag. */
import type { TimedRoutine } from '../adaptive/problem.js';
import { slackAt } from '../stepping/rows.js';
import { Echoes } from './echoes.js';
import { Pieces, type Tangent } from './pieces.js';
import { type Horizon, sidedTime, type Signal } from './signal.js';

export interface PastPlan {
  readonly names: readonly string[];
  readonly signed: readonly boolean[];
  /** The places in the state of the species that are kept. */
  readonly kept: ArrayLike<number>;
  /** The lags that are constant, and whether there are others. Those may reach back to any time. */
  readonly lags: readonly number[];
  readonly hasMovingLags: boolean;
  /** Gives the species that are kept at a time before the start, from the initial state. */
  readonly history: TimedRoutine;
}

/** The relative nudge in time for the slope of a history. */
const HISTORY_NUDGE = 1e-7;

export class Past {
  readonly signals: readonly Signal[];
  readonly pieces: Pieces;
  readonly echoes: Echoes;
  /** A longer step reads its own inside. */
  readonly shortest: number;
  private readonly longest: number;
  private readonly plan: PastPlan;
  private readonly horizon: Horizon;
  private readonly initial: Float64Array;
  private readonly present: Tangent;
  private readonly earlier: Float64Array;
  private earlierAt = NaN;
  /** Until a run begins, every time is history. */
  private start = Infinity;

  constructor(plan: PastPlan, initial: readonly number[], horizon: Horizon) {
    const { lags, hasMovingLags, signed } = plan;
    const kept = Array.from(plan.kept);
    for (const lag of lags)
      if (!(lag >= 0 && lag < Infinity))
        throw new RangeError(`A lag must be zero or more, not ${lag}`);
    this.plan = plan;
    this.horizon = horizon;
    this.shortest = hasMovingLags ? 0 : lags.reduce((a, b) => Math.min(a, b));
    this.longest = hasMovingLags ? Infinity : lags.reduce((a, b) => Math.max(a, b));
    this.initial = Float64Array.from(initial);
    this.present = { y: Float64Array.from(initial), rates: Float64Array.from(initial).fill(NaN) };
    this.earlier = new Float64Array(kept.length);
    this.pieces = new Pieces(kept, signed);
    this.echoes = new Echoes(lags);
    this.signals = kept.map((_, k) => ({
      at: (t, lag = 0) => this.valueOf(k, t, lag),
      slopeAt: (t, lag = 0) => this.slopeOf(k, t, lag),
    }));
  }

  begin(t: number, y: Float64Array): void {
    this.start = t;
    this.earlierAt = NaN;
    this.initial.set(y);
    this.present.y.set(y);
    this.pieces.clear(t);
    this.echoes.clear();
    this.echoes.add(
      t,
      Array.from(this.plan.kept).every((i, k) => this.historyOf(k, t) === y[i]) ? 1 : 0,
    );
  }

  /** Settles the step that has come to `y`. One that left no draft was an instant, and is taken as straight. */
  reach(t: number, y: Float64Array): void {
    const { pieces, present } = this;
    const slack = slackAt(t, this.start);
    if (t > pieces.end()) {
      const isDrafted =
        pieces.draftEnd() > pieces.end() && Math.abs(pieces.draftEnd() - t) <= slack;
      if (!isDrafted) pieces.draftCubic(t, present, { y, rates: present.rates });
      pieces.settle(t, t - this.longest - 8 * slackAt(t, this.longest));
    }
    pieces.dropDraft();
    for (let i = 0; i < y.length; i++) present.y[i] = y[i]!;
    this.echoes.pass(t + slack);
  }

  /** Comes when the state has jumped to `y`. */
  jump(t: number, y: Float64Array): void {
    this.present.y.set(y);
    this.echoes.add(t, 0);
  }

  private valueOf(k: number, t: number, lag: number): number {
    if (!(lag >= 0))
      throw new RangeError(`At t = ${t} a lag is ${lag}, and no run can read its future`);
    const sided = sidedTime(t, lag, this.horizon);
    if (sided < this.start) return this.historyOf(k, Math.min(t - lag, this.start));
    const piece = this.pieces.find(sided);
    return piece < 0 ? this.present.y[this.plan.kept[k]!]! : this.pieces.valueIn(piece, k, t - lag);
  }

  private slopeOf(k: number, t: number, lag: number): number {
    const sided = sidedTime(t, lag, this.horizon);
    if (sided < this.start) {
      const nudge = HISTORY_NUDGE * (Math.max(lag, Math.abs(t)) || 1);
      const later = Math.min(t - lag + nudge, this.start);
      return (this.historyOf(k, later) - this.historyOf(k, t - lag)) / (later - (t - lag)) || 0;
    }
    const piece = this.pieces.find(sided);
    return piece < 0 ? 0 : this.pieces.slopeIn(piece, k, t - lag);
  }

  private historyOf(k: number, time: number): number {
    const { history, kept, names, signed } = this.plan;
    if (time !== this.earlierAt) history(this.initial, this.earlier, (this.earlierAt = time));
    const value = this.earlier[k]!;
    if (this.start === Infinity || (Number.isFinite(value) && (value >= 0 || signed[kept[k]!])))
      return value;
    throw new RangeError(
      `The history of "${names[kept[k]!]}" cannot be ${value}, as it is at t = ${time}`,
    );
  }
}
