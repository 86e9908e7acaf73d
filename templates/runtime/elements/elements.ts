/** A solution made of one polynomial for each element of time, and its rows. */
import type { Problem } from '../adaptive/problem.js';
import { RowTimes, slackAt, type Span, Ticks } from '../stepping/rows.js';
import type { Visitor } from '../stepping/trajectory.js';

/** Writes the state and its derivative in time, a fraction `theta` of the way through an element. */
export type Element = (theta: number, state: Float64Array, slope: Float64Array) => void;

export interface ElementOptions extends Span {
  readonly h: number;
}

/** All have the length `h`, except that the last may be shorter. */
export function elementCount({ from, until, h }: ElementOptions): number {
  const slack = slackAt(until, from);
  return until === from ? 0 : Math.max(1, Math.ceil((until - from - slack) / h));
}

/** Each row comes with the residual `y_h'(t) - f(y_h(t))`, from the element that ends at or after it. */
export function elementRows(
  problem: Problem,
  start: Float64Array,
  options: ElementOptions,
  elementAt: (k: number, from: number, to: number) => Element,
  visit: Visitor,
): void {
  const { from: first, until, h } = options;
  const [state, residual, rates] = [start.slice(), start.slice().fill(0), start.slice()];
  const [ends, rows] = [new Ticks(first, h, until), new RowTimes(options, h)];
  for (; until === first && rows.due === first; rows.next()) visit(first, state, residual);
  for (let k = 0, from = first; rows.due < Infinity; k++) {
    const to = ends.at(k + 1);
    const element = elementAt(k, from, to);
    const slack = slackAt(to, first);
    for (let t; (t = rows.due) <= to + slack; rows.next()) {
      element(Math.min(1, (t - from) / (to - from)), state, residual);
      if (t === first) state.set(start);
      problem.rates(state, rates, t);
      for (let i = 0; i < state.length; i++) residual[i]! -= rates[i]!;
      visit(t, state, residual);
    }
    from = to;
  }
}
