/** Finding the next time at which a rate jumps or turns. */
import type { Problem } from './coordinates.js';

/**
 * Finds the first change of phase between `from` and `to`, as the last time before it and the first
 * time after. These are neighbours in floating point.
 */
export type PhaseFinder = (from: number, to: number) => [number, number] | undefined;

export function phaseFinder({
  phases,
  count,
}: Pick<NonNullable<Problem['clock']>, 'phases' | 'count'>): PhaseFinder {
  const [before, after] = [new Float64Array(count), new Float64Array(count)];
  const differsAt = (t: number): boolean => {
    phases(before, after, t);
    for (let i = 0; i < count; i++)
      if (after[i] !== before[i] && !Number.isNaN(after[i])) return true;
    return false;
  };
  let [latest, gap] = [0, 0];
  return (from, to) => {
    phases(after, before, from);
    if (!differsAt(to)) return undefined;
    const narrow = (t: number): boolean => {
      if (!(from < t && t < to)) return false;
      if (differsAt(t)) to = t;
      else from = t;
      return true;
    };
    // Seasons change at even intervals, so a guess from the last two saves most of the halving.
    narrow((latest + gap) * (1 - 4 * Number.EPSILON));
    narrow((latest + gap) * (1 + 4 * Number.EPSILON));
    while (narrow((from + to) / 2));
    if (to > latest) [latest, gap] = [to, to - latest];
    return [from, to];
  };
}

/** Of the two times either side of a jump, the one that was written in the spec is the shorter. */
export function writtenTime([before, after]: readonly [number, number]): number {
  return String(before).length < String(after).length ? before : after;
}
