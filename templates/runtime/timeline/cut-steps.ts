/** Fixed steps that are cut at each event, row of a table and echo of a jump, so that they keep their order. */
import type { Handover } from '../stepping/checked-steps.js';
import {
  type Advance,
  type fixedSteps,
  overflowed,
  overflowError,
  STRETCH,
} from '../stepping/fixed-steps.js';
import type { PlainStepper } from '../stepping/interface.js';
import { RowTimes, slackAt, type Span, Ticks } from '../stepping/rows.js';
import type { Visitor } from '../stepping/trajectory.js';
import type { Timeline } from './timeline.js';

export interface Rows {
  readonly times: RowTimes;
  readonly visit: Visitor;
}

/** Steps that know nothing of the timeline. One that checks itself gives what fails to `handOver`, if there is one. */
export type FlowOf = (
  h: number,
  handOver?: Handover,
) => Pick<PlainStepper, 'advance'> & { readonly solverSteps?: number };

/** The steps of each length, for the parameters as they now are. */
export class Flow {
  readonly h: number;
  private readonly flowOf: FlowOf;
  private readonly timeline: Timeline;
  private readonly handOver: Handover | undefined;
  private readonly latest: { size: number; version?: number; steps: ReturnType<FlowOf> }[] = [];
  private earlierSolverSteps = 0;

  constructor(flowOf: FlowOf, h: number, timeline: Timeline, handOver?: Handover) {
    this.flowOf = flowOf;
    this.h = h;
    this.timeline = timeline;
    this.handOver = handOver;
  }

  solverSteps(): number {
    return this.latest.reduce(
      (total, { steps }) => total + (steps.solverSteps ?? 0),
      this.earlierSolverSteps,
    );
  }

  /** It keeps the whole step, and the last other one. */
  by(size: number): Advance {
    const { latest } = this;
    const version = this.timeline.parts.effects?.version;
    const at = size === this.h ? 0 : 1;
    if (latest[at]?.size !== size || latest[at].version !== version) {
      this.earlierSolverSteps += latest[at]?.steps.solverSteps ?? 0;
      latest[at] = { size, version, steps: this.flowOf(size, this.handOver) };
    }
    return latest[at]!.steps.advance;
  }
}

/** How the stretch between two cuts is crossed. */
export interface Legs {
  readonly timeline: Timeline;
  readonly h: number;
  /** Takes whole steps for as long as nothing happens in them, and tells how many. */
  readonly whole?: (y: Float64Array, steps: number, t: number) => number;
  solverSteps(): number;
  /**
   * Takes `y` from `t` to `end`, which are `size` apart but for rounding, or to an event before that.
   * It delivers the rows in between, reports to the timeline, and gives the time reached.
   */
  take(y: Float64Array, t: number, end: number, size: number, rows?: Rows): number;
}

/** Delivers the rows that are due before `end`, each from `stateAt` its time. */
export function rowsBefore(
  end: number,
  { times, visit }: Rows,
  stateAt: (t: number) => Float64Array,
): void {
  for (const last = end - slackAt(end, times.span.from); times.due < last; times.next())
    visit(times.due, stateAt(times.due));
}

export function plainLegs(timeline: Timeline, h: number, flowOf: FlowOf): Legs {
  const flow = new Flow(flowOf, h, timeline);
  return {
    timeline,
    h,
    whole: (y, steps, t) => (flow.by(h)(y, steps, t), steps),
    solverSteps: () => flow.solverSteps(),
    take(y, t, end, size, rows) {
      if (rows)
        rowsBefore(end, rows, (time) => {
          const copy = y.slice();
          flow.by(time - t)(copy, 1, t);
          return copy;
        });
      flow.by(size)(y, 1, t);
      if (overflowed(y) < 0) timeline.reach(end, y);
      return end;
    },
  };
}

/** Takes `y` from one time to the other in steps that end on `ticks`. `arrive` comes after each leg, or run of whole steps. */
export function takeLegs(
  legs: Legs,
  y: Float64Array,
  { from, until }: Span,
  ticks: Pick<Ticks, 'at'>,
  rows?: Rows,
  arrive?: (t: number) => void,
): void {
  const { timeline, h, whole } = legs;
  let before: Float64Array | undefined;
  for (let done = 0, t = from, isOnTick = true, most = STRETCH; until - t > slackAt(until, from);) {
    timeline.leave(t, y);
    if (timeline.hasStopped()) return arrive?.(t);
    const limit = timeline.limit();
    // The step that ends on a cut or a row is left to `take`.
    const clear = Math.min(limit, until, rows?.times.due ?? Infinity);
    const steps = whole && isOnTick ? Math.min(most, Math.ceil((clear - t) / h - 1e-6) - 1) : 0;
    if (steps > 0 && rows) (before ??= y.slice()).set(y);
    const taken = steps > 0 ? whole!(y, steps, t) : 0;
    if (taken > 0) {
      if (before && taken > 1 && overflowed(y) >= 0) {
        y.set(before);
        most = 1;
        continue;
      }
      t = ticks.at((done += taken));
    } else {
      const tick = ticks.at(done + 1);
      const slack = slackAt(tick, from);
      const end = limit <= tick + slack ? limit : tick;
      t = legs.take(y, t, end, isOnTick && Math.abs(end - t - h) <= slack ? h : end - t, rows);
      if ((isOnTick = t >= tick - slack)) done++;
    }
    arrive?.(t);
    if (timeline.hasStopped() || overflowed(y) >= 0) return;
  }
}

/** A run in fixed steps. As without a timeline, the rows that are asked for do not change the solution. */
export function cutSteps(
  legs: Legs,
  names: readonly string[],
  y: Float64Array,
  span: Span,
  visit: Visitor,
): void {
  const { timeline, h } = legs;
  const times = new RowTimes(span, h);
  let last = -Infinity;
  const deliver: Visitor = (t, state) => {
    if (overflowed(state) >= 0) throw overflowError(names, state, t);
    visit((last = t), state);
  };
  const arrive = (t: number): void => {
    if (overflowed(y) >= 0) throw overflowError(names, y, t);
    const slack = slackAt(t, span.from);
    for (; times.due <= t + slack; times.next()) deliver(times.due, y);
    if (timeline.hasStopped() && !span.times && t - last > slack) deliver(t, y);
  };
  timeline.begin(span.from, y);
  arrive(span.from);
  if (!timeline.hasStopped())
    takeLegs(legs, y, span, new Ticks(span.from, h, span.until), { times, visit: deliver }, arrive);
}

export function fieldLegs(timeline: Timeline, h: number, advanceBy: (h: number) => Advance): Legs {
  return plainLegs(timeline, h, (size) => ({ advance: advanceBy(size) }));
}

/** What a run of fields needs of a timeline. */
export function timedFields(timeline: Timeline): {
  timeline: Timeline;
  fixedSteps: typeof fixedSteps;
} {
  return {
    timeline,
    fixedSteps: (advanceBy, names, state, span, h, visit) =>
      cutSteps(fieldLegs(timeline, h, advanceBy), names, state, span, visit),
  };
}
