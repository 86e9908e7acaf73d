/** The instants that no smooth method can cross: a stock runs out, a species is born, a rate is singular. */
import { SolveError } from '../stepping/trajectory.js';
import { TRACE } from './coordinates.js';
import type { Step } from './step.js';

/** A loss that would empty a mere trace this much sooner again does not shrink with its species. */
const NO_SHRINKING = 1e12;

/** A species of over this size that still grows by this share in an instant is at a pole. */
const POLE = { size: 1e10, growth: 1e-2 };

export function blowUp(t: number, species: string): SolveError {
  return new SolveError('overflow', t, species, 'blows up: overflow.', Infinity);
}

/** Throws at a pole, which floating point may otherwise step over. A birth looks the same, so it is not for the start. */
export function refusePole({ z, slope, coordinates, t, h }: Step, names: readonly string[]): void {
  const culprit = z.findIndex((value, i) => {
    const growth = (h * slope[i]!) / (coordinates.logarithmic[i] ? 1 : value);
    return Math.abs(coordinates.density(z, i)) > POLE.size && growth > POLE.growth;
  });
  if (culprit >= 0) throw blowUp(t, names[culprit]!);
}

/** The stock that runs out first, if one does `within` that time. Else -1. */
export function runningOut(step: Step, within: number): number {
  const { z, slope, next, rates, coordinates, signed } = step;
  let first = -1;
  for (let i = 0, soonest = within; i < z.length; i++) {
    const left = timeLeft(step, i);
    if (signed[i] || !(slope[i]! < 0 && left > 0 && left < soonest)) continue;
    // A loss that is merely fast stays as it is at a trace, and the species may yet return.
    next.set(z);
    next[i] = coordinates.logarithmic[i] ? -Infinity : TRACE;
    coordinates.rates(next, rates, step.t);
    const perHead = coordinates.logarithmic[i] ? rates[i]! : rates[i]! / TRACE;
    if (perHead * within < -NO_SHRINKING) [first, soonest] = [i, left];
  }
  return first;
}

/** How long a species would last at its present loss. */
export function timeLeft({ z, slope, coordinates }: Step, i: number): number {
  return -(coordinates.logarithmic[i] ? 1 : z[i]!) / slope[i]!;
}

/** Fills `next` by Wood and Kojouharov's step, which is positive at any size and needs nothing but the rates. */
export function positiveStep(step: Step, names: readonly string[]): void {
  const { z, slope, next, h, signed, coordinates } = step;
  const isFree = (i: number): boolean => signed[i]! || coordinates.logarithmic[i]!;
  z.forEach((y, i) => {
    const move = h && h * slope[i]!;
    next[i] = move >= 0 || isFree(i) || y === 0 ? y + move : y * (y / (y - move));
  });
  const lost = next.findIndex(
    (value, i) => !Number.isFinite(coordinates.density(next, i)) || (value < 0 && !isFree(i)),
  );
  if (lost < 0) return;
  const name = names[lost]!;
  if (
    Math.abs(coordinates.density(z, lost)) > POLE.size ||
    Math.abs(coordinates.density(next, lost)) === Infinity
  )
    throw blowUp(step.t, name);
  if (next[lost]! < 0 && !isFree(lost))
    throw new SolveError('overflow', step.t, name, 'is driven below zero by the model itself.');
  throw new SolveError('overflow', step.t, name, 'has a rate that is not a number.', NaN);
}
