/** A solution made of one polynomial for each element of time, and its rows. */
import type { Problem } from '../adaptive/coordinates.js';
import { multiple, type Visitor } from '../stepping/trajectory.js';

/** Writes the state and its derivative in time, a fraction `theta` of the way through an element. */
export type Element = (theta: number, state: Float64Array, slope: Float64Array) => void;

export interface ElementOptions {
  readonly until: number;
  readonly h: number;
  readonly every?: number;
}

/** All have the length `h`, except that the last may be shorter. */
export function elementCount({ until, h }: ElementOptions): number {
  return Math.ceil((until / h) * (1 - 1e-13));
}

/** Each row comes with the residual `y_h'(t) - f(y_h(t))`, from the element that ends at or after it. */
export function elementRows(
  problem: Problem,
  start: Float64Array,
  options: ElementOptions,
  elementAt: (k: number, from: number, to: number) => Element,
  visit: Visitor,
): void {
  const { until, h, every = h } = options;
  const [state, residual, rates] = [start.slice(), start.slice().fill(0), start.slice()];
  if (until === 0) visit(0, state, residual);
  for (let k = 0, row = 0, from = 0; from < until; k++) {
    const to = multiple(k + 1, h, until);
    const element = elementAt(k, from, to);
    for (let t; (t = multiple(row, every, until)) <= to * (1 + 1e-13); row++) {
      element(Math.min(1, (t - from) / (to - from)), state, residual);
      if (t === 0) state.set(start);
      problem.rates(state, rates, t);
      for (let i = 0; i < state.length; i++) residual[i]! -= rates[i]!;
      visit(t, state, residual);
      if (t === until) return;
    }
    from = to;
  }
}
