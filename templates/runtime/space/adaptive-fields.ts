/** Adaptive steps of whole fields. Each is taken in the way that promises the most time for its work. */
import type { Phases } from '../adaptive/phases.js';
import { RowTimes, type Span } from '../stepping/rows.js';
import { SolveError, type Visitor } from '../stepping/trajectory.js';
import type { FieldCourse, FieldMethod, FieldStep } from './field-method.js';
import { cellText, type Mesh } from './grid.js';

export interface FieldTimeline {
  begin(t: number, y: Float64Array): void;
  reach(t: number, y: Float64Array): boolean;
  limit(): number;
  hasStopped(): boolean;
}

export interface FieldSetting {
  readonly method: FieldMethod;
  readonly mesh: Mesh;
  readonly names: readonly string[];
}

/**
 * The next step is `safety` times the one that would just meet the tolerance, within these factors of the last.
 * While others work, a way's step grows by the share `hope` for each of its own steps' worth, so it is tried again
 * now and then. One that is tried in vain is cut to `lost` of that.
 */
const FIELD_CONTROL = { safety: 0.9, least: 0.2, most: 4, hope: 0.02, lost: 0.5, landing: 1.05 };

interface Way {
  readonly step: FieldStep;
  h: number;
}

export function adaptiveFields(
  setting: FieldSetting,
  start: Float64Array,
  span: Span,
  tolerance: number,
  visit: Visitor,
  onStep: Visitor,
  { phases, timeline }: { phases?: Phases; timeline?: FieldTimeline },
): void {
  const length = span.until - span.from;
  const rows = new RowTimes(span, length / 10 || 1);
  const course = setting.method.course(tolerance);
  const { state, next } = course;
  const ways = course.steps.map((step): Way => ({ step, h: 1e-4 * Math.min(length, 1) }));
  state.set(start);
  course.moved?.(span.from, false);
  for (let t = span.from, last = ways[0]!; ;) {
    const hasRow = rows.due <= t;
    for (; rows.due <= t; rows.next()) visit(rows.due, state);
    if (timeline?.hasStopped() && !hasRow && !span.times) visit(t, state);
    if (rows.due === Infinity || timeline?.hasStopped()) return;
    const due = Math.min(rows.due, timeline?.limit() ?? Infinity);
    const [way, h] = bestWay(ways, due - t);
    const reach = t + FIELD_CONTROL.landing * h >= due ? due : t + h;
    const change = phases?.next(t, reach);
    const step = (change ? change[0] : reach) - t;
    if (step > 0) {
      way.step.attempt(t, step);
      const verdict = fieldError(setting, course, tolerance);
      const factor = FIELD_CONTROL.safety * verdict.error ** (-1 / way.step.errorOrder);
      for (const other of ways)
        if (other !== way && other.h < due - t)
          other.h *= Math.min(
            2,
            1 + (FIELD_CONTROL.hope * way.step.cost(step)) / other.step.cost(other.h),
          );
      if (!(verdict.error <= 1)) {
        const cut = factor > FIELD_CONTROL.least ? factor : FIELD_CONTROL.least;
        way.h = step * (way === last ? cut : Math.min(cut, FIELD_CONTROL.lost));
        const shortest = 1e-13 * Math.max(Math.abs(t), 1e-6 * Math.min(length, 1));
        if (ways.every((each) => !(each.h > shortest)))
          throw fieldFailure(setting, state, t, way.h, verdict);
        continue;
      }
      state.set(next);
      way.h = Math.max(
        step < 0.9 * h || h < way.h ? Math.min(way.h, step * factor) : 0,
        step * Math.min(FIELD_CONTROL.most, factor),
      );
      last = way;
    }
    t = change ? change[1] : reach;
    const hasJumped = timeline?.reach(t, state) ?? false;
    course.moved?.(t, !change && !hasJumped);
    onStep(t, state);
  }
}

/** The way and its step, of at most `room`. */
function bestWay(ways: readonly Way[], room: number): [Way, number] {
  let [best, length, gain] = [ways[0]!, ways[0]!.h, 0];
  for (const way of ways) {
    const h = Math.min(way.h, way.step.longest?.() ?? Infinity);
    const own = Math.min(h, room) / way.step.cost(Math.min(h, room));
    if (own > gain) [best, length, gain] = [way, h, own];
  }
  return [best, length];
}

interface Verdict {
  /** As a multiple of what is allowed. */
  readonly error: number;
  readonly species: number;
  readonly peak: number;
}

/** A step that makes a species negative counts as this far off. */
const NEGATIVE_ERROR = 6;

/** The error of each species counts against its largest value, and against rounding in the largest of all. */
function fieldError(
  { mesh: { cells }, method }: FieldSetting,
  { next, error }: FieldCourse,
  tolerance: number,
): Verdict {
  const sizes = method.positive.map((_, i) => extentIn(next, error, i * cells, cells));
  const peak = Math.max(...sizes.map(({ size }) => size));
  let verdict = { error: 0, species: 0, peak };
  sizes.forEach(({ size, fault, least }, species) => {
    const own = fault && fault / (tolerance * (size + 1e-10 * peak));
    const ratio = least < 0 && method.positive[species] ? Math.max(own, NEGATIVE_ERROR) : own;
    if (!(ratio <= verdict.error) && !Number.isNaN(verdict.error))
      verdict = { error: ratio, species, peak };
  });
  return verdict;
}

function extentIn(
  values: Float64Array,
  errors: Float64Array,
  from: number,
  count: number,
): Record<'size' | 'fault' | 'least', number> {
  let most = 0;
  let least = 0;
  let fault = 0;
  // Comparisons pass over NaN, and the total does not.
  let total = 0;
  for (let at = from; at < from + count; at++) {
    const value = values[at]!;
    const error = Math.abs(errors[at]!);
    if (value > most) most = value;
    if (value < least) least = value;
    if (error > fault) fault = error;
    total += error;
  }
  const size = Math.max(most, -least);
  return { size, fault: total < Infinity && size < Infinity ? fault : NaN, least };
}

/** The place of the largest of so many values, in size. */
export function peakIn(values: Float64Array, from: number, count: number): number {
  let peak = from;
  let most = 0;
  for (let at = from; at < from + count; at++)
    if (Math.abs(values[at]!) > most) most = Math.abs(values[(peak = at)]!);
  return peak;
}

function fieldFailure(
  { mesh, names }: FieldSetting,
  state: Float64Array,
  t: number,
  h: number,
  verdict: Verdict,
): SolveError {
  const { cells } = mesh;
  const highest = peakIn(state, 0, state.length);
  // An overflow spoils every species in its cell, so the one to blame is the one that had grown.
  const size = Math.abs(state[highest]!);
  if (size > 1e6 && !(Math.max(size, verdict.peak) < 1e9))
    return new SolveError(
      'overflow',
      t,
      names[Math.floor(highest / cells)]!,
      `blows up at ${cellText(mesh, highest % cells)}: overflow.`,
    );
  return new SolveError(
    'stalled',
    t,
    names[verdict.species]!,
    `needs steps of ${h.toPrecision(2)}, too short to reach the end.`,
  );
}
