/** The events that wait for a condition. Their order at one moment is that of SBML level 3. */
import { tabulate } from '../numerics/matrix.js';
import { sampler } from '../numerics/random.js';
import { Chatter } from './chatter.js';
import type { Conditions } from './conditions.js';
import { type Effects, eventError, type EventPlan } from './effects.js';
import { tidyTime } from './signal.js';

export interface TriggeredEvent extends EventPlan {
  /** Their places among the values of all events. */
  readonly after?: number;
  readonly priority?: number;
  /** Whether it is called off when its condition turns false. */
  readonly lapses?: boolean;
  readonly initially?: boolean;
  /** Whether its values are worked out when it fires, and not when it is triggered. */
  readonly isLate?: boolean;
}

interface Waiting {
  readonly index: number;
  readonly due: number;
  readonly values?: readonly number[];
  readonly lateness?: readonly number[];
}

/** More firings than this at one moment are a cascade that will never end. */
const LONGEST_CASCADE = 10_000;

/** A look spans at most so many of an event's intervals, or it could miss the next, and enough of the time to be clear of rounding. */
const SIGHT = { intervals: 8, leastShare: 1e-11 };

export class Triggers {
  readonly conditions: Conditions;
  /** How far ahead of the last firing one look can be trusted to find the next. */
  sight = Infinity;
  private readonly events: readonly TriggeredEvent[];
  private readonly effects: Effects;
  private readonly held: boolean[] = [];
  private waiting: Waiting[] = [];
  private chatters: Chatter[] = [];
  /** For each event, the call of `react` in which it last fired. */
  private readonly lastVisits: number[] = [];
  private visits = 0;
  private start = 0.5;
  private random = sampler(1);

  constructor(events: readonly TriggeredEvent[], conditions: Conditions, effects: Effects) {
    this.events = events;
    this.conditions = conditions;
    this.effects = effects;
  }

  /** Unless it `isOutset` of a run, what holds now has held before. */
  begin(t: number, y: Float64Array, isOutset: boolean): void {
    this.conditions.begin(t, y);
    const truths = this.conditions.read(t);
    this.events.forEach(
      ({ initially }, k) => (this.held[k] = truths[k] !== 0 && !(initially && isOutset)),
    );
    this.waiting = [];
    this.chatters = [];
    this.sight = Infinity;
    this.start = t;
    this.random = sampler(1);
  }

  next(): number {
    let next = this.conditions.nextMoment();
    for (const { due } of this.waiting) next = Math.min(next, due);
    return next;
  }

  /** Fires what has turned true or fallen due, and whatever that sets off. */
  react(t: number, y: Float64Array, by: number): void {
    const { effects, conditions } = this;
    this.visits++;
    for (let fired = 0; !effects.hasStopped; fired++) {
      this.look(t, y);
      const chosen = this.choose(t, y, by);
      if (!chosen) return;
      const event = this.events[chosen.index]!;
      if (fired === LONGEST_CASCADE)
        throw eventError(
          event,
          t,
          `is an event in a cascade that does not end: ${fired} events have fired at this moment, each set off by another.`,
        );
      this.waiting.splice(this.waiting.indexOf(chosen), 1);
      effects.timing?.fire(chosen.lateness!, t, y);
      effects.fire(event, t, y, chosen.values);
      this.count(chosen.index, t, y);
      conditions.carry(t, (state) => effects.preview(event, t, state));
      conditions.follow(t, y, event.parameters !== undefined);
    }
  }

  private look(t: number, y: Float64Array): void {
    const { events, held } = this;
    const truths = this.conditions.read(t);
    let values: Float64Array | undefined;
    for (let index = 0; index < events.length; index++) {
      if (held[index] === (held[index] = truths[index] !== 0)) continue;
      const event = events[index]!;
      if (!held[index]) {
        if (event.lapses) this.waiting = this.waiting.filter((each) => each.index !== index);
        continue;
      }
      const { first, species, parameters = [], after, isLate } = event;
      const lateness = this.effects.timing?.triggered(index, t, y);
      if (!values || lateness) values = this.effects.valuesAt(t, y);
      const delay =
        (after === undefined ? 0 : values[after]!) + (this.chatters[index]?.takeLateness() ?? 0);
      if (!(delay >= 0))
        throw eventError(
          event,
          t,
          `is an event that would come after ${delay}, which is no time to come.`,
        );
      const own = isLate
        ? undefined
        : tabulate(species.length + parameters.length, (k) => values![first + k]!);
      const due = delay === 0 ? t : tidyTime(t + delay);
      this.waiting.push({ index, due, values: own, lateness });
    }
  }

  /** The highest priority comes first, and among equal ones a seeded lot decides. Those without one follow in order. */
  private choose(t: number, y: Float64Array, by: number): Waiting | undefined {
    if (this.waiting.length === 0) return undefined;
    const due = this.waiting.filter((each) => each.due <= by);
    const ranked = due.filter(({ index }) => this.events[index]!.priority !== undefined);
    if (due.length < 2) return due[0];
    if (ranked.length === 0) return due.reduce((a, b) => (b.index < a.index ? b : a));
    const values = this.effects.valuesAt(t, y);
    const priorities = ranked.map(({ index }) => values[this.events[index]!.priority!]!);
    const highest = priorities.reduce((a, b) => Math.max(a, b));
    const leaders = ranked.filter((_, k) => !(priorities[k]! < highest));
    return leaders[Math.floor(this.random() * leaders.length)];
  }

  private count(index: number, t: number, y: Float64Array): void {
    if (this.lastVisits[index] === this.visits) return;
    this.lastVisits[index] = this.visits;
    const event = this.events[index]!;
    const chatter = (this.chatters[index] ??= new Chatter(this.start));
    const fault = chatter.fault(t, () => this.effects.isReset(event, t, y));
    this.sight = Math.max(SIGHT.intervals * chatter.interval, SIGHT.leastShare * Math.abs(t));
    if (!fault) return;
    throw eventError(
      event,
      t,
      `is an event that chatters: ${fault}. Let it take the state well clear of its condition, or write the switch into the rates.`,
    );
  }
}
