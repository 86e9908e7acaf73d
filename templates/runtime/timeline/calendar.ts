/** The events that have times of their own. */
import type { Routine } from '../stability/field.js';
import { Ticks } from '../stepping/rows.js';
import type { Effects, EventPlan } from './effects.js';
import { tidyTime } from './signal.js';

export interface ScheduledEvent extends EventPlan {
  /** Its places among the times of all events: so many that are listed, or else `every`, `from` and `until`. */
  readonly times: number;
  readonly listed?: number;
  readonly isEndless?: boolean;
}

/** The time of each firing, by its count from zero, and the count of the first that may be at `t` or later. */
interface Firings {
  timeOf(count: number): number;
  countNear(t: number): number;
}

function firingsOf(
  { name, times: at, listed, isEndless }: ScheduledEvent,
  times: Float64Array,
): Firings {
  const own = [...times.subarray(at, at + (listed ?? (isEndless ? 2 : 3)))].map(tidyTime);
  if (!own.every(Number.isFinite) || (listed === undefined && !(own[0]! > 0)))
    throw new RangeError(
      `The times of the event "${name}" must be finite, and "every" positive, not ${own.join(', ')}`,
    );
  if (listed !== undefined) {
    own.sort((a, b) => a - b);
    return { timeOf: (count) => own[count] ?? Infinity, countNear: () => 0 };
  }
  const [every, from, until = Infinity] = own as [number, number, number?];
  const ticks = new Ticks(from, every);
  const last = Math.floor((until - from) / every + 1e-9);
  return {
    timeOf: (count) => (count > last ? Infinity : ticks.at(count)),
    countNear: (t) => Math.max(0, Math.floor((t - from) / every) - 1),
  };
}

export class Calendar {
  next = Infinity;
  private readonly entries: {
    event: ScheduledEvent;
    firings: Firings;
    count: number;
    due: number;
  }[];

  /** `timesOf` writes `count` numbers, whatever the state. That has this `size`. */
  constructor(events: readonly ScheduledEvent[], timesOf: Routine, count: number, size: number) {
    const times = new Float64Array(count);
    timesOf(new Float64Array(size), times);
    this.entries = events.map((event) => ({
      event,
      firings: firingsOf(event, times),
      count: 0,
      due: 0.5,
    }));
  }

  /** Passes the times before `t`. */
  begin(t: number): void {
    this.next = Infinity;
    for (const entry of this.entries) {
      entry.count = entry.firings.countNear(t);
      while ((entry.due = entry.firings.timeOf(entry.count)) < t) entry.count++;
      this.next = Math.min(this.next, entry.due);
    }
  }

  /** Fires those that are due `by` then, in the order of the spec. */
  fire(t: number, by: number, y: Float64Array, effects: Effects): void {
    this.next = Infinity;
    for (const entry of this.entries) {
      for (
        ;
        entry.due <= by && !effects.hasStopped;
        entry.due = entry.firings.timeOf(++entry.count)
      ) {
        effects.timing?.scheduled(entry.event, t, y);
        effects.fire(entry.event, t, y);
      }
      this.next = Math.min(this.next, entry.due);
    }
  }
}
