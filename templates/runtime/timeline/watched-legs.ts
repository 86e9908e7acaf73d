/** Fixed steps along which conditions are watched, or a past is kept. */
import { Output } from '../adaptive/output.js';
import type { SolverProblem } from '../adaptive/solver-problem.js';
import type { TimedRoutine } from '../adaptive/problem.js';
import type { Neighbourhood } from '../stability/step-limits.js';
import { Crossing, type CrossingOptions } from '../stepping/crossing.js';
import { overflowed } from '../stepping/fixed-steps.js';
import type { Path } from './conditions.js';
import { Flow, type FlowOf, type Legs, rowsBefore } from './cut-steps.js';
import { interrupted } from './interruptions.js';
import { Pieces, type Tangent } from './pieces.js';
import type { Timeline } from './timeline.js';

/** A step that is longer than a lag is taken this many times. Each gains an order, up to that of the cubic. */
const OVERLAP_ROUNDS = 4;

function tangentOf(size: number): Tangent {
  return { y: new Float64Array(size), rates: new Float64Array(size) };
}

function measure(tangent: Tangent, y: Float64Array, t: number, rates: TimedRoutine): void {
  for (let i = 0; i < y.length; i++) tangent.y[i] = y[i]!;
  rates(y, tangent.rates, t);
}

/**
 * For a named scheme. A condition is looked at where a step ends, and its root is the length of the
 * scheme's own step that just turns it. The past is Hermite's cubic through each step.
 */
export function schemeLegs(
  timeline: Timeline,
  h: number,
  flowOf: FlowOf,
  { rates, names }: SolverProblem,
): Legs {
  const { past, triggers } = timeline.parts;
  const flow = new Flow(flowOf, h, timeline);
  const [start, finish] = [tangentOf(names.length), tangentOf(names.length)];

  /** The array is reused. */
  const stepTo = (t: number, end: number, size: number): Float64Array => {
    const { y } = finish;
    const rounds = past && size > past.shortest * (1 + 1e-12) ? OVERLAP_ROUNDS : 1;
    past?.pieces.dropDraft();
    for (let round = 0; round < rounds; round++) {
      for (let i = 0; i < y.length; i++) y[i] = start.y[i]!;
      if (size > 0) flow.by(size)(y, 1, t);
      if (!past) break;
      rates(y, finish.rates, end);
      past.pieces.draftCubic(end, start, finish);
    }
    return y;
  };
  const firstRoot = (t: number, size: number, end: number, path: Path): number => {
    const { conditions, sight } = triggers!;
    const near = sight < size ? conditions.first(t, sight, end, path) : Infinity;
    return near < Infinity ? near : conditions.first(t, size, end, path);
  };
  const whole: Legs['whole'] = (y, steps, t) => {
    const [advance, before] = [flow.by(h), start.y];
    for (let taken = 0; taken < steps; taken++) {
      for (let i = 0; i < y.length; i++) before[i] = y[i]!;
      advance(y, 1, t + taken * h);
      if (!triggers!.conditions.mayHaveCrossed(t + (taken + 1) * h, y)) continue;
      y.set(before);
      return taken;
    }
    return steps;
  };
  return {
    timeline,
    h,
    whole: past ? undefined : whole,
    solverSteps: () => 0,
    take(y, t, end, size, rows) {
      if (past) measure(start, y, t, rates);
      else start.y.set(y);
      y.set(stepTo(t, end, size));
      const path = (elapsed: number): Float64Array =>
        stepTo(t, Math.min(t + elapsed, end), elapsed);
      const root = triggers?.conditions.mayHaveCrossed(end, y)
        ? firstRoot(t, size, end, path)
        : Infinity;
      const reached = root < size ? Math.min(t + root, end) : end;
      const hasRows = rows !== undefined && rows.times.due < reached;
      if (hasRows) rowsBefore(reached, rows, (time) => path(time - t));
      if (root < Infinity || (hasRows && past)) y.set(path(Math.min(root, size)));
      if (overflowed(y) < 0) timeline.reach(reached, y, root < Infinity);
      return reached;
    },
  };
}

/**
 * For a step that checks itself. The adaptive solver takes each that fails, is longer than a lag,
 * or has the root of a condition on its cubic. A step that `checksConditions` fails near one by itself.
 */
export function checkedLegs(
  timeline: Timeline,
  flowOf: FlowOf,
  options: CrossingOptions,
  neighbourhoods: readonly Neighbourhood[],
  checksConditions: boolean,
): Legs {
  const { past, triggers } = timeline.parts;
  const { problem, h } = options;
  const { rates, names, signed } = problem;
  let [failedAt, isWarm] = [Infinity, false];
  const flow = new Flow(flowOf, h, timeline, (_states, _at, _stride, t) => ((failedAt = t), false));
  const crossing = new Crossing(
    { ...options, problem: interrupted(problem, timeline) },
    neighbourhoods,
  );
  let [start, finish] = [tangentOf(names.length), tangentOf(names.length)];
  const cubic = new Pieces([...names.keys()], signed);
  const point = new Float64Array(names.length);
  const stateAt = (time: number): Float64Array => {
    for (let i = 0; i < point.length; i++) point[i] = cubic.valueIn(0, i, time);
    return point;
  };
  const path = (elapsed: number): Float64Array => stateAt(cubic.end() + elapsed);

  const keeps = (y: Float64Array, t: number, end: number, size: number): boolean => {
    if (past && size > past.shortest * (1 + 1e-12)) return false;
    failedAt = Infinity;
    flow.by(size)(y, 1, t);
    if (failedAt < Infinity) return false;
    measure(finish, y, end, rates);
    past?.pieces.draftCubic(end, start, finish);
    cubic.clear(t);
    cubic.draftCubic(end, start, finish);
    return (
      checksConditions ||
      !triggers?.conditions.isWatched ||
      triggers.conditions.first(t, size, end, path) === Infinity
    );
  };
  const whole: Legs['whole'] = (y, steps, t) => {
    [failedAt, isWarm] = [Infinity, false];
    flow.by(h)(y, steps, t);
    return Math.min(steps, Math.round((failedAt - t) / h));
  };
  return {
    timeline,
    h,
    whole: checksConditions ? whole : undefined,
    solverSteps: () => crossing.total,
    take(y, t, end, size, rows) {
      if (isWarm && timeline.isUnbroken(t)) [start, finish] = [finish, start];
      else measure(start, y, t, rates);
      if ((isWarm = keeps(y, t, end, size))) {
        if (rows) rowsBefore(end, rows, stateAt);
        timeline.reach(end, y);
        return end;
      }
      y.set(start.y);
      past?.pieces.dropDraft();
      crossing.cross(y, 0, 1, t, end, rows && new Output(rows.times, y.length, rows.visit));
      return timeline.hasStopped() ? crossing.reached() : end;
    },
  };
}
