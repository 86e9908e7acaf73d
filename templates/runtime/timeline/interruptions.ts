/** A timeline as the adaptive solver meets it. */
import type { Curve } from '../adaptive/curve.js';
import { adaptiveSteps, type AdaptiveOptions } from '../adaptive/driver.js';
import type { Interruptions, SolverProblem } from '../adaptive/solver-problem.js';
import type { Method, Step } from '../adaptive/step.js';
import type { Span } from '../stepping/rows.js';
import type { Visitor } from '../stepping/trajectory.js';
import type { Past } from './past.js';
import type { Timeline } from './timeline.js';

/**
 * A step that is longer than a lag reads its own inside, and is repeated until that changes by under
 * this share of the tolerance. That is not worth while for one of under `leastLags`.
 */
const OVERLAP = { leastLags: 4, rounds: 12, settled: 0.1 };

export function timedSteps(
  problem: SolverProblem,
  timeline: Timeline,
  state: Float64Array,
  span: Span,
  options: AdaptiveOptions,
  visit: Visitor,
): void {
  timeline.begin(span.from, state);
  adaptiveSteps(interrupted(problem, timeline), state, span, options, visit);
}

export function interrupted(problem: SolverProblem, timeline: Timeline): SolverProblem {
  return { ...problem, interruptions: (step) => new TimelineSteps(timeline, step) };
}

class TimelineSteps implements Interruptions {
  readonly needsCurves: boolean;
  readonly sides: Float64Array | undefined;
  private readonly timeline: Timeline;
  private readonly step: Step;
  private readonly y: Float64Array;
  private readonly before: Float64Array;
  private curve: Curve | undefined = undefined;
  private longest = Infinity;

  constructor(timeline: Timeline, step: Step) {
    const { past, triggers } = timeline.parts;
    this.timeline = timeline;
    this.step = step;
    this.needsCurves = past !== undefined || triggers?.conditions.isWatched === true;
    this.sides = triggers?.conditions.sides;
    this.y = new Float64Array(step.z.length);
    this.before = new Float64Array(step.z.length);
  }

  limit(): number {
    return this.timeline.limit();
  }

  hasStopped(): boolean {
    return this.timeline.hasStopped();
  }

  trim(h: number): number {
    const lag = this.timeline.parts.past?.shortest ?? Infinity;
    return Math.min(h > lag && h < OVERLAP.leastLags * lag ? lag : h, this.longest);
  }

  attempt(method: Method): number {
    const { past } = this.timeline.parts;
    past?.pieces.dropDraft();
    const overlaps = past && this.step.h > past.shortest * (1 + 1e-12);
    return overlaps ? this.repeat(method, past) : method.attempt(this.step);
  }

  first(curve: Curve): number {
    const { t, h, end } = this.step;
    const conditions = this.timeline.parts.triggers?.conditions;
    this.curve = curve;
    return conditions?.isWatched ? conditions.first(t, h, end, this.path) : Infinity;
  }

  draft(curve: Curve, h: number, end: number): boolean {
    const { coordinates, tolerance } = this.step;
    return (
      this.timeline.parts.past?.pieces.draftCurve(
        end,
        h,
        curve,
        coordinates.logarithmic,
        tolerance,
      ) ?? true
    );
  }

  arrive(isAtRoot: boolean, isKink: boolean): boolean {
    const { timeline, step } = this;
    const y = this.densities();
    const hasJumped = timeline.reach(step.t, y, isAtRoot);
    if (isKink && timeline.parts.past) timeline.jump(step.t, y, false);
    this.longest = isAtRoot ? timeline.parts.triggers!.sight : Infinity;
    return hasJumped && this.restore();
  }

  leave(): boolean {
    const { timeline, step } = this;
    return (
      timeline.parts.triggers?.conditions.isOnMoment() === true &&
      timeline.leave(step.t, this.densities()) &&
      this.restore()
    );
  }

  private readonly path = (elapsed: number): Float64Array => {
    this.curve!.at(elapsed, this.y);
    return this.step.coordinates.sampled(this.y);
  };

  private densities(): Float64Array {
    const { y, before, step } = this;
    for (let i = 0; i < y.length; i++) before[i] = y[i] = step.coordinates.density(step.z, i);
    return y;
  }

  /** A species that no event has set keeps its logarithm, which may be under the range of a density. */
  private restore(): true {
    const { y, before, step } = this;
    for (let i = 0; i < y.length; i++)
      if (y[i] !== before[i]) step.coordinates.assign(step.z, i, y[i]!);
    return true;
  }

  private repeat(method: Method, { pieces }: Past): number {
    const { step, before } = this;
    const { z, slope, next, rates, coordinates, errors, h, end } = step;
    const start = { y: z, rates: slope };
    for (let i = 0; i < z.length; i++) {
      const ahead = z[i]! + h * slope[i]!;
      before[i] = ahead < 0 && coordinates.forbids(i) ? z[i]! : ahead;
    }
    pieces.draftCubic(end, start, { y: before, rates: slope }, coordinates.logarithmic);
    for (let round = 0, isOwnCurve = false; round < OVERLAP.rounds; round++) {
      const error = method.attempt(step);
      if (Number.isNaN(error)) return error;
      for (let i = 0; i < z.length; i++) errors[i] = next[i]! - before[i]!;
      step.weigh();
      if (step.worstOf(errors) < OVERLAP.settled && (isOwnCurve || error > 1)) return error;
      before.set(next);
      const curve = method.curve(step);
      isOwnCurve = curve !== undefined && this.draft(curve, h, end);
      if (!isOwnCurve) pieces.draftCubic(end, start, { y: next, rates }, coordinates.logarithmic);
    }
    return NaN;
  }
}
