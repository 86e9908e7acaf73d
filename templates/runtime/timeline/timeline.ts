/** All that a run must keep track of besides its state. Steps of any kind end at its `limit`, and report to it. */
import { slackAt } from '../stepping/rows.js';
import type { Calendar } from './calendar.js';
import type { DataTable } from './data-table.js';
import type { Effects } from './effects.js';
import type { Past } from './past.js';
import type { Horizon } from './signal.js';
import type { Triggers } from './triggers.js';

/** A model has only the parts that it needs. */
export interface TimelineParts {
  readonly horizon: Horizon;
  /** Each table, with each lag at which it is read. */
  readonly readers?: readonly (readonly [DataTable, number])[];
  readonly past?: Past;
  readonly effects?: Effects;
  readonly calendar?: Calendar;
  readonly triggers?: Triggers;
}

export class Timeline {
  readonly parts: TimelineParts;
  private nextRow = Infinity;
  /** The derivative of the solution that jumps at that row. */
  private rowJump = 1;
  private start = 0.5;
  private lastBreak = 0.5;

  constructor(parts: TimelineParts) {
    this.parts = parts;
  }

  limit(): number {
    return this.parts.horizon.limit;
  }

  hasStopped(): boolean {
    return this.parts.effects?.hasStopped ?? false;
  }

  /** Whether the state and its rates are as the step that ended at `t` left them. */
  isUnbroken(t: number): boolean {
    return t > this.lastBreak;
  }

  /** Forgets the run so far. If this `isOutset` of one, the events of this moment fire. */
  begin(t: number, y: Float64Array, isOutset: boolean = true): void {
    const { horizon, past, effects, calendar, triggers } = this.parts;
    this.start = t;
    horizon.limit = Infinity;
    effects?.begin();
    past?.begin(t, y);
    calendar?.begin(isOutset ? t - slackAt(t, 0) : t + 2 * slackAt(t, 0) + Number.MIN_VALUE);
    triggers?.begin(t, y, isOutset);
    this.findRow(t);
    this.interrupt(t, y, false);
  }

  /**
   * Comes at the end of each step, which `isAtRoot` if the conditions have cut it. It may change `y`,
   * and tells whether the state or the rates may have jumped.
   */
  reach(t: number, y: Float64Array, isAtRoot: boolean = false): boolean {
    const { horizon, past, triggers } = this.parts;
    const by = t + slackAt(t, this.start);
    past?.reach(t, y);
    if (!isAtRoot && by < horizon.limit) {
      if (!triggers?.conditions.follow(t, y, false)) return false;
    } else if (by >= this.nextRow) {
      past?.echoes.add(t, this.rowJump);
      this.findRow(t);
    }
    this.interrupt(t, y, isAtRoot);
    return true;
  }

  /** Comes before each step, after the rows of its start. It tells what `reach` does. */
  leave(t: number, y: Float64Array): boolean {
    const { triggers } = this.parts;
    if (!triggers?.conditions.isOnMoment()) return false;
    // What waits for `t > 10` comes at the first time that is so, and the row at 10 is before it.
    const just = t + Math.max(Number.EPSILON * Math.abs(t), Number.MIN_VALUE);
    triggers.conditions.leave(just, y);
    this.interrupt(just, y, false);
    return true;
  }

  /** For a change of the state, or of the rates alone, that the timeline did not make. */
  jump(t: number, y: Float64Array, isOfState: boolean): void {
    const { past } = this.parts;
    if (isOfState) past?.jump(t, y);
    else past?.echoes.add(t, 1);
    this.interrupt(t, y, false);
  }

  private interrupt(t: number, y: Float64Array, isAtRoot: boolean): void {
    const { horizon, past, effects, calendar, triggers } = this.parts;
    const by = t + slackAt(t, this.start);
    const fired = effects?.fired;
    this.lastBreak = by;
    horizon.limit = Infinity;
    if (isAtRoot)
      triggers!.conditions.cross(t, y, () => {
        triggers!.conditions.follow(t, y, false);
        triggers!.react(t, y, by);
      });
    if (calendar && calendar.next <= by) calendar.fire(t, by, y, effects!);
    triggers?.conditions.follow(t, y, effects!.fired !== fired);
    triggers?.react(t, y, by);
    if (effects?.fired !== fired) past?.jump(t, y);
    horizon.limit = Math.min(
      this.nextRow,
      past?.echoes.next() ?? Infinity,
      calendar?.next ?? Infinity,
      triggers?.next() ?? Infinity,
    );
  }

  private findRow(t: number): void {
    this.nextRow = Infinity;
    for (const [table, lag] of this.parts.readers ?? []) {
      const time = table.nextRow(t + slackAt(t, this.start), lag);
      if (time > this.nextRow || (time === this.nextRow && table.between !== 'step')) continue;
      this.nextRow = time;
      this.rowJump = table.between === 'step' ? 1 : 2;
    }
  }
}
