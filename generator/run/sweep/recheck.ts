/** Whether stored rows are this sweep's, by computing them again. Another release may round otherwise. */
import { type CompiledRun, instantiate } from '../module.js';
import { failureIn, rowMaker } from './rows.js';
import type { Sweep } from './sweep.js';

export interface StoredRow {
  readonly index: number;
  readonly line: string;
}

/** Two solvers that each keep their tolerance may end this many tolerances apart. */
const TOLERANCES_APART = 100;

/** A row vouches for its model only if it agrees this well, however loose the tolerance. */
const CLOSE = 1e-6;

/** The relative change of a point by which its sensitivity is measured. */
const NUDGE = 1e-9;

/** The largest difference between two rows, as a share of each species' size. */
function gapBetween(sweep: Sweep, a: string, b: string): number {
  const reasons = [a, b].map((row) => failureIn(sweep, row)?.split(':')[0]);
  if (reasons.some((reason) => reason !== undefined))
    return reasons[0] === reasons[1] ? 0 : Infinity;
  const size = sweep.species.length;
  const [first, second] = [a, b].map((row) => row.split(',').slice(sweep.axes.length).map(Number));
  return sweep.species.reduce((gap, _, i) => {
    const columns = [i, ...[0, 1, 2].map((summary) => size + 3 * i + summary)];
    const scale = Math.max(...columns.map((k) => Math.abs(first![k]!)), Number.MIN_VALUE);
    return Math.max(gap, ...columns.map((k) => Math.abs(first![k]! - second![k]!) / scale));
  }, 0);
}

/**
 * `contradicts` if a row differs by more than the solver's error explains. At a chaotic point that
 * error grows without bound, so a row there may neither contradict nor, by agreeing, `confirm`.
 */
export function recheck(
  sweep: Sweep,
  rows: readonly StoredRow[],
): { contradicts: boolean; confirms: boolean } {
  const module = instantiate<CompiledRun>(sweep.code);
  const axes = sweep.axes.map((axis) => ({
    ...axis,
    from: axis.from * (1 + NUDGE),
    to: axis.to * (1 + NUDGE),
  }));
  const [rowAt, nudgedRowAt] = [rowMaker(sweep, module), rowMaker({ ...sweep, axes }, module)];
  const allowed = TOLERANCES_APART * sweep.precision;
  let confirms = false;
  for (const { index, line } of rows) {
    const row = rowAt(index);
    const gap = gapBetween(sweep, row, line);
    confirms ||= gap <= CLOSE;
    if (gap <= allowed) continue;
    const sensitivity = gapBetween(sweep, row, nudgedRowAt(index)) / NUDGE;
    if (!(gap <= allowed * sensitivity)) return { contradicts: true, confirms };
  }
  return { contradicts: false, confirms };
}
