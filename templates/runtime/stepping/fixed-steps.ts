/** A run in fixed steps. */
import { RowTimes, slackAt, type Span, Ticks } from './rows.js';
import { SolveError, type Visitor } from './trajectory.js';

export type Advance = (state: Float64Array, steps: number, t?: number) => void;

/** Steps between looks for overflow. */
export const STRETCH = 4096;

export function overflowed(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

export function overflowError(
  names: readonly string[],
  values: Float64Array,
  t: number,
): SolveError {
  return new SolveError(
    'overflow',
    t,
    names[Math.floor((overflowed(values) * names.length) / values.length)]!,
    'is no longer finite: overflow. The model grows without bound, or the step is too large for it.',
  );
}

/**
 * Steps always start a multiple of `h` after the start. A row between two of them, such as the last, comes
 * from a shorter step on a copy, so the rows that are asked for do not change the solution.
 */
export function fixedSteps(
  advanceBy: (h: number) => Advance,
  names: readonly string[],
  state: Float64Array,
  span: Span,
  h: number,
  visit: Visitor,
): void {
  const advance = advanceBy(h);
  const copy = state.slice();

  const { from } = span;
  const starts = new Ticks(from, h);
  const rows = new RowTimes(span, h);
  for (let done = 0; rows.due < Infinity; rows.next()) {
    const t = rows.due;
    const slack = slackAt(t, from);
    const whole = t === from ? 0 : Math.floor((t - from + slack) / h);
    while (done < whole) {
      const steps = Math.min(whole - done, STRETCH);
      if (steps > 1) copy.set(state);
      advance(state, steps, starts.at(done));
      if (overflowed(state) >= 0) {
        if (steps > 1) state.set(copy);
        for (; overflowed(state) < 0 && done < whole; done++) advance(state, 1, from + done * h);
        throw overflowError(names, state, from + (steps > 1 ? done : whole) * h);
      }
      done += steps;
    }
    const rest = t - from - done * h;
    if (rest > slack) {
      copy.set(state);
      advanceBy(rest)(copy, 1, starts.at(done));
      if (overflowed(copy) >= 0) throw overflowError(names, copy, t);
      visit(t, copy);
    } else visit(t, state);
  }
}

/** `advanceMany` for a model that is stepped by loops: one state after another. */
export function oneAtATime(
  advance: Advance,
  size: number,
  moveTo?: (lane: number) => void,
): Advance {
  const state = new Float64Array(size);
  return (states, steps, t) => {
    const count = states.length / size;
    for (let j = 0; j < count; j++) {
      for (let i = 0; i < size; i++) state[i] = states[i * count + j]!;
      moveTo?.(j);
      advance(state, steps, t);
      for (let i = 0; i < size; i++) states[i * count + j] = state[i]!;
    }
  };
}
