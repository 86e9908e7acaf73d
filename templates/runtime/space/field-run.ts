/** A run of whole fields, in fixed or adaptive steps. It holds a fixed number of fields. */
import { Phases } from '../adaptive/phases.js';
import type { Clock } from '../adaptive/problem.js';
import { fixedSteps } from '../stepping/fixed-steps.js';
import { SAME_TIME, type Span } from '../stepping/rows.js';
import { SolveError, type Visitor } from '../stepping/trajectory.js';
import { adaptiveFields, type FieldSetting, type FieldTimeline } from './adaptive-fields.js';
import type { FieldMethod } from './field-method.js';

export interface FieldRunOptions {
  readonly h?: number;
  readonly tolerance?: number;
  readonly progress?: (t: number, fields: Float64Array) => void;
}

export interface FieldTiming {
  readonly clock?: Pick<Clock, 'phases' | 'count'>;
  /** For a model with events or tables. */
  readonly timed?: { readonly timeline: FieldTimeline; readonly fixedSteps: typeof fixedSteps };
}

export function fieldRun(
  setting: FieldSetting,
  state: Float64Array,
  span: Span,
  options: FieldRunOptions,
  visit: Visitor,
  { clock, timed }: FieldTiming = {},
): void {
  const { method, names } = setting;
  const { h, tolerance = method.tolerance, progress } = options;
  const watch = method.watch?.(state);
  const onStep: Visitor = (t, fields) => {
    progress?.(t, fields);
    watch?.(t, fields);
  };
  if (h === undefined) {
    timed?.timeline.begin(span.from, state);
    const timing = { phases: clock && new Phases(clock), timeline: timed?.timeline };
    return adaptiveFields(setting, state, span, tolerance, visit, onStep, timing);
  }
  const advanceBy: FieldMethod['advanceBy'] = (size) => {
    const advance = method.advanceBy(size);
    if (!progress && !watch) return advance;
    return (fields, steps, t = 0) => {
      for (let k = 0; k < steps; k++) {
        advance(fields, 1, t + k * size);
        onStep(t + (k + 1) * size, fields);
      }
    };
  };
  // A field for each of thousands of steps is seldom wanted, and would fill the memory.
  const stride = Math.ceil(((span.until - span.from) / h / 100) * (1 - SAME_TIME)) || 1;
  const spaced = { ...span, every: span.every ?? h * stride };
  (timed?.fixedSteps ?? fixedSteps)(advanceBy, names, state, spaced, h, visit);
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
