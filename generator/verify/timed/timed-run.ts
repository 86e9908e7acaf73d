/** A reference solution through events, tables and delays. It shares none of the runtime's handling of them. */
import { largest, tabulate } from '../../../templates/runtime/numerics/matrix.js';
import { evaluate, type Values } from '../../algebra/evaluate.js';
import { TIME_NAME } from '../../algebra/expression.js';
import { mentions, subexpressions } from '../../algebra/traverse.js';
import { switchesOf } from '../../analysis/switches.js';
import type { System } from '../../analysis/system.js';
import { followersOf, parameterValues } from '../../model/model.js';
import type { ModelEvent } from '../../model/timeline.js';
import { type Reference, referenceOf } from '../reference.js';
import { Arc } from './collocation.js';
import { nextBreak, nextTime } from './scheduled-times.js';

type State = readonly number[];

interface Waiting {
  readonly event: ModelEvent;
  readonly due: number;
  readonly values?: State;
}

/** The conditions are looked at so many times in each arc. */
const LOOKS = 12;

/** A species is measured by at least this share of the largest that it has been. */
const FLOOR = 1e-6;

/** The run cannot be followed further, or its course is a matter of chance. */
class Lost extends Error {}

/** A condition that holds only at an instant could not be seen by looking at the state. */
export function hasInstantCondition({ conditions }: System): boolean {
  const moving = new Set([...conditions.gaps, ...conditions.moments].map(({ side }) => side));
  return subexpressions(conditions.truths).some(
    (e) =>
      e.kind === 'call' &&
      /^[=!]=$/.test(e.name) &&
      e.args.some((arg) => arg.size < 3 && mentions(arg, moving)),
  );
}

export class TimedRun {
  /** When events have fired. */
  readonly firings: number[] = [];
  /** Just before the rates first pass a switch of their own. */
  firstKink = Infinity;
  private readonly reference: Reference;
  private readonly parameters: Map<string, number>;
  private readonly arcs: Arc[] = [];
  private readonly held = new Map<ModelEvent, boolean>();
  private readonly chosen = new Set<string>();
  private waiting: Waiting[] = [];
  /** Times at which a step does well to end, since an earlier jump comes back there. */
  private echoes: number[] = [];
  private kinks: string | undefined = undefined;
  private peaks: State;
  private state: State;
  private t = 0;

  /** It gives up after so many `evaluations` of the rates. */
  constructor(
    private readonly system: System,
    private readonly start: State,
    private evaluations: number,
  ) {
    this.state = this.peaks = start;
    this.parameters = parameterValues(system.model);
    this.reference = referenceOf(system.model, {
      parameters: this.parameters,
      start,
      pastAt: (i, time) => this.pastAt(i, time),
    });
  }

  /** The start, before any event, and then as many of the `rows` as can be reached. */
  rows(interval: number, rows: number): State[] {
    const { events } = this.system.model;
    const states = [this.start];
    try {
      for (const event of events)
        if (event.trigger) this.held.set(event, !event.trigger.initially && this.holds(event));
      this.addEchoes();
      this.react(-Infinity);
      for (let span = interval; states.length <= rows; states.push(this.state))
        for (const until = states.length * interval; this.t < until;)
          span = this.advance(until, span);
    } catch (error) {
      if (!(error instanceof Lost)) throw error;
    }
    return states;
  }

  private pastAt(i: number, time: number): number {
    const arc = this.arcs.findLast(({ t }) => t <= time);
    return arc && time <= arc.t + arc.span ? arc.speciesAt(i, time) : this.state[i]!;
  }

  private valuesAt(state: State, t: number): Values {
    const values = new Map(this.parameters).set(TIME_NAME, t);
    this.system.names.forEach((name, i) => values.set(name, state[i]!));
    return Object.assign(values, {
      signalAt: (source: string, now: number, lag: number) =>
        this.reference.signalAt(source, now - lag),
    });
  }

  private holds({ trigger }: ModelEvent): boolean {
    return evaluate(trigger!.when.value, this.valuesAt(this.state, this.t)) !== 0;
  }

  private kinksAt(state: State, t: number): string {
    const switches = switchesOf(this.system.model);
    const values = switches.length > 0 && this.valuesAt(state, t);
    return values ? switches.map((e) => evaluate(e, values)).join() : '';
  }

  private sidesAt(state: State, t: number): string {
    const { gaps, moments } = this.system.conditions;
    if (gaps.length + moments.length === 0) return '';
    const values = this.valuesAt(state, t);
    return [
      ...gaps.map(({ formula }) => evaluate(formula, values)),
      ...moments.map(({ formula }) => t - evaluate(formula, values)),
    ]
      .map(Math.sign)
      .join();
  }

  /** Makes one attempt, and gives the span for the next. */
  private advance(until: number, span: number): number {
    const { t, state, system } = this;
    const ahead = [
      ...this.waiting.map(({ due }) => due),
      ...this.echoes.filter((time) => time > t + 1e-11 * t),
    ];
    let end = Math.min(until, t + span, nextBreak(system.model, t), ...ahead);
    const arc = new Arc(t, end - t, state);
    const rates: Reference['rates'] = (point, time) => (
      this.evaluations--,
      this.reference.rates(point, time)
    );
    if (this.evaluations < 0 || !(largest(state) < 1e100) || !(end > t)) throw new Lost();
    this.arcs.push(arc);
    if (
      !arc.fit(
        rates,
        this.peaks.map((peak) => FLOOR * (peak || largest(this.peaks))),
      )
    ) {
      this.arcs.pop();
      return arc.span / 3;
    }
    const sides = this.sidesAt(state, t);
    const hasTurned = (time: number): boolean => this.sidesAt(arc.at(time), time) !== sides;
    const turned = tabulate(LOOKS, (k) => (k === 0 ? end : end - (k * arc.span) / LOOKS)).findLast(
      hasTurned,
    );
    if (turned !== undefined) {
      end = turned;
      for (let low = Math.max(t, end - arc.span / LOOKS); end - low > 1e-15 * (end + arc.span);) {
        if (hasTurned((low + end) / 2)) end = (low + end) / 2;
        else low = (low + end) / 2;
      }
    }
    const inside = [0.01, 0.99].map((share) => t + share * (end - t));
    const kinks = inside.map((time) => this.kinksAt(arc.at(time), time));
    if (kinks[0] !== kinks[1] || (this.kinks ?? kinks[0]) !== kinks[0])
      this.firstKink = Math.min(this.firstKink, t);
    this.kinks = kinks[1];
    [this.t, this.state] = [end, arc.at(end)];
    this.peaks = this.peaks.map((peak, i) => largest([peak, this.state[i]!]));
    this.react(t);
    return arc.span < 0.9 * span ? span : 1.5 * span;
  }

  /** Fires what has fallen due since the time `before`. */
  private react(before: number): void {
    const { model } = this.system;
    const by = this.t + 1e-12 * this.t;
    for (const event of model.events)
      if (event.schedule && nextTime(event.schedule, model, Math.max(before, 0), before < 0) <= by)
        this.fire(event);
    for (;;) {
      for (const event of this.held.keys()) this.look(event);
      const priorityOf = ({ event: { trigger } }: Waiting): number =>
        trigger!.priority
          ? this.reference.valueOf(trigger!.priority, this.state, this.t)
          : -Infinity;
      const [first, second] = this.waiting
        .filter(({ due }) => due <= by)
        .sort(
          (a, b) =>
            priorityOf(b) - priorityOf(a) ||
            model.events.indexOf(a.event) - model.events.indexOf(b.event),
        );
      if (!first) return;
      if (second && first.event.trigger!.priority && priorityOf(first) === priorityOf(second))
        throw new Lost();
      this.waiting = this.waiting.filter((each) => each !== first);
      this.fire(first.event, first.values);
    }
  }

  private look(event: ModelEvent): void {
    const { after, persistent, isEager } = event.trigger!;
    const holds = this.holds(event);
    if (holds && !this.held.get(event)) {
      const due = this.t + (after ? this.reference.valueOf(after, this.state, this.t) : 0);
      this.waiting.push({ event, due, values: isEager ? this.valuesOf(event) : undefined });
    } else if (!holds && !persistent)
      this.waiting = this.waiting.filter((each) => each.event !== event);
    this.held.set(event, holds);
  }

  private valuesOf({ set }: ModelEvent): State {
    return set.map((formula) => this.reference.valueOf(formula, this.state, this.t));
  }

  private fire(event: ModelEvent, values: State = this.valuesOf(event)): void {
    const { names, model } = this.system;
    if (event.stop || (this.evaluations -= 10) < 0) throw new Lost();
    event.set.forEach(({ name }, k) => {
      if (names.includes(name)) this.state = this.state.with(names.indexOf(name), values[k]!);
      else {
        this.chosen.add(name);
        this.parameters.set(name, values[k]!);
      }
    });
    for (const { name, definition } of this.chosen.size > 0 ? followersOf(model.parameters) : [])
      if (!this.chosen.has(name)) this.parameters.set(name, evaluate(definition, this.parameters));
    this.firings.push(this.t);
    this.addEchoes();
  }

  private addEchoes(): void {
    const lags = (this.system.model.delays?.lags ?? [])
      .map((lag) => evaluate(lag, this.parameters))
      .filter((lag) => lag > 0);
    const sums = [0, ...lags.slice(0, 6)].flatMap((a, _, all) =>
      all.flatMap((b) => all.map((c) => a + b + c)),
    );
    this.echoes = [
      ...new Set([
        ...this.echoes.filter((time) => time > this.t),
        ...sums.map((sum) => this.t + sum),
      ]),
    ];
  }
}
