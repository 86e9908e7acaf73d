/** Finding the next time at which a rate jumps or turns. */
import { type Problem, vectors } from './coordinates.js';

/**
 * Gives a function of `from` and `to` that finds the first change of phase between them, as the
 * last time before it and the first time after. These are neighbours in floating point.
 */
export function phaseFinder({
  phases,
  count,
}: Pick<NonNullable<Problem['clock']>, 'phases' | 'count'>): (
  from: number,
  to: number,
) => [number, number] | undefined {
  const [before, after] = vectors(2, count) as [Float64Array, Float64Array];
  const differsAt = (t: number): boolean => {
    phases(before, after, t);
    return after.some((phase, i) => phase !== before[i] && !Number.isNaN(phase));
  };
  return (from, to) => {
    phases(after, before, from);
    if (!differsAt(to)) return undefined;
    for (let middle = (from + to) / 2; from < middle && middle < to; middle = (from + to) / 2) {
      if (differsAt(middle)) to = middle;
      else from = middle;
    }
    return [from, to];
  };
}
