/** A run of whole fields, in fixed or adaptive steps. It holds a fixed number of fields. */
import type { Clock } from '../adaptive/problem.js';
import type { FieldMethod } from './field-method.js';
import { fixedSteps } from '../stepping/fixed-steps.js';
import { vectors } from '../numerics/vectors.js';
import { Phases } from '../adaptive/phases.js';
import { RowTimes, SAME_TIME, type Span } from '../stepping/rows.js';
import { SolveError, type Visitor } from '../stepping/trajectory.js';

export interface FieldRunOptions {
  readonly h?: number;
  readonly tolerance?: number;
  readonly progress?: (t: number) => void;
}

export interface FieldTiming {
  readonly clock?: Pick<Clock, 'phases' | 'count'>;
  /** For a model with events or tables. */
  readonly timed?: { readonly timeline: FieldTimeline; readonly fixedSteps: typeof fixedSteps };
}

interface FieldTimeline {
  begin(t: number, y: Float64Array): void;
  reach(t: number, y: Float64Array): boolean;
  limit(): number;
  hasStopped(): boolean;
}

export function fieldRun(
  method: FieldMethod,
  names: readonly string[],
  state: Float64Array,
  span: Span,
  options: FieldRunOptions,
  visit: Visitor,
  { clock, timed }: FieldTiming = {},
): void {
  const { h, progress } = options;
  if (h === undefined) {
    timed?.timeline.begin(span.from, state);
    adaptiveFields(
      method,
      names,
      state,
      span,
      options,
      visit,
      clock && new Phases(clock),
      timed?.timeline,
    );
    return;
  }
  const advanceBy: FieldMethod['advanceBy'] = (size) => {
    const advance = method.advanceBy(size);
    return (fields, steps, t = 0) => {
      for (let k = 0; k < steps; k++) {
        advance(fields, 1, t + k * size);
        progress?.(t + (k + 1) * size);
      }
    };
  };
  // A field for each of thousands of steps is seldom wanted, and would fill the memory.
  const stride = Math.ceil(((span.until - span.from) / h / 100) * (1 - SAME_TIME)) || 1;
  (timed?.fixedSteps ?? fixedSteps)(
    advanceBy,
    names,
    state,
    { ...span, every: span.every ?? h * stride },
    h,
    visit,
  );
}

function adaptiveFields(
  method: FieldMethod,
  names: readonly string[],
  state: Float64Array,
  span: Span,
  options: FieldRunOptions,
  visit: Visitor,
  phases?: Phases,
  timeline?: FieldTimeline,
): void {
  const { tolerance = method.tolerance, progress } = options;
  const length = span.until - span.from;
  const rows = new RowTimes(span, length / 10 || 1);
  const [next, error] = vectors(2, state.length) as [Float64Array, Float64Array];
  const cells = state.length / names.length;
  for (let t = span.from, h = 1e-4 * Math.min(length, 1); ;) {
    const hasRow = rows.due <= t;
    for (; rows.due <= t; rows.next()) visit(rows.due, state);
    if (timeline?.hasStopped() && !hasRow && !span.times) visit(t, state);
    if (rows.due === Infinity || timeline?.hasStopped()) return;
    const due = Math.min(rows.due, timeline?.limit() ?? Infinity);
    const reach = t + 1.05 * h >= due ? due : t + h;
    const change = phases?.next(t, reach);
    const step = (change ? change[0] : reach) - t;
    // The error of each species counts against its largest value, and against rounding in the largest of all.
    let [worst, culprit, peak] = [0, 0, 0];
    if (step > 0) {
      method.attempt(state, next, error, t, step);
      const sizes = names.map(
        (_, i) =>
          [next, error].map((values) => largestIn(values, i * cells, cells)) as [number, number],
      );
      peak = Math.max(...sizes.map(([size]) => size));
      sizes.forEach(([size, fault], i) => {
        const ratio = fault && fault / (tolerance * (size + 1e-10 * peak));
        if (!(ratio <= worst) && !Number.isNaN(worst)) [worst, culprit] = [ratio, i];
      });
    }
    const factor = 0.9 * worst ** (-1 / method.errorOrder);
    if (!(worst <= 1)) {
      h = step * (factor > 0.2 ? factor : 0.2);
      if (h > 1e-13 * Math.max(Math.abs(t), 1e-6 * Math.min(length, 1))) continue;
      const hasGrown = !(peak < 1e9);
      // An overflow spoils every species in its cell, so the one to blame is the one that had grown.
      const reached = names.map((_, i) => largestIn(state, i * cells, cells));
      if (Number.isNaN(worst) && Math.max(...reached) > 1e6)
        culprit = reached.indexOf(Math.max(...reached));
      throw new SolveError(
        hasGrown ? 'overflow' : 'stalled',
        t,
        names[culprit]!,
        hasGrown
          ? 'blows up: overflow.'
          : `needs steps of ${h.toPrecision(2)}, too short to reach the end.`,
      );
    }
    if (step > 0) state.set(next);
    h = Math.max(step < 0.9 * h ? h : 0, step * Math.min(4, factor));
    t = change ? change[1] : reach;
    timeline?.reach(t, state);
    progress?.(t);
  }
}

function largestIn(values: Float64Array, from: number, count: number): number {
  let most = 0;
  for (let at = from; at < from + count; at++) most = Math.max(most, Math.abs(values[at]!));
  return most;
}

/** Gathers the rows of `run` into a list of fields for each species. */
export function collectFields<Name extends string, Grid>(
  names: readonly Name[],
  grid: Grid,
  run: (visit: Visitor) => void,
): { t: Float64Array; y: Record<Name, Float64Array[]>; grid: Grid } {
  const times: number[] = [];
  const y = Object.fromEntries(names.map((name): [Name, Float64Array[]] => [name, []])) as Record<
    Name,
    Float64Array[]
  >;
  try {
    run((t, state) => {
      const cells = state.length / names.length;
      times.push(t);
      names.forEach((name, i) => y[name].push(state.slice(i * cells, (i + 1) * cells)));
    });
  } catch (error) {
    if (error instanceof SolveError) error.solution = { t: Float64Array.from(times), y, grid };
    throw error;
  }
  return { t: Float64Array.from(times), y, grid };
}
