/**
 * The adaptive solver's fast path: an eighth-order pair, written out for the model. It runs while the
 * problem is ordinary, and hands over when it turns stiff, a species all but vanishes or steps fail.
 */
import type { AdaptiveOptions, Midway } from './adaptive.js';
import type { PhaseFinder } from './phases.js';
import { multiple, type Visitor } from './trajectory.js';

/**
 * `now` holds the state and its rates. `trial` gets the same after the step `h`, then the squared
 * errors of orders 5 and 3, a negative number if a stage was, and the two parts of the stiffness.
 */
export type Pair<P> = (now: number[], trial: number[], h: number, parameters: P, t: number) => void;

/** With more species than this, a row that is interpolated costs far less than a step. */
const FEW_SPECIES = 8;

/** Leaves in `state` the point that it reached, and tells where that is unless it is the end. */
export function sprint<P>(
  pair: Pair<P>,
  parameters: P,
  state: Float64Array,
  rates: Float64Array,
  { until, every, tolerance = 1e-8 }: AdaptiveOptions,
  visit: Visitor,
  nextPhase?: PhaseFinder,
): Midway | undefined {
  const n = state.length;
  let now: number[] = [];
  let trial: number[] = [];
  let pace = 0;
  for (let i = 0; i < 2 * n + 5; i++) {
    now.push(i < n ? state[i]! : i < 2 * n ? rates[i - n]! : 0.5);
    trial.push(0.5);
    if (i < n && state[i] !== 0) pace = Math.max(pace, Math.abs(rates[i]! / state[i]!));
  }
  visit(0, state);

  // Three square roots make an eighth root, in far less time than a power takes.
  let h = Math.min(until, (2 * Math.sqrt(Math.sqrt(Math.sqrt(tolerance)))) / pace);
  let due = every ? multiple(1, every, until) : until;
  for (let t = 0, rows = 1, steps = 0, failures = 0, stiff = 0, idle = 0; t < until;) {
    const reach = t + 1.02 * h >= due ? due : t + h;
    const end = nextPhase?.(t, reach)?.[1] ?? reach;
    const lands = end === due;
    const isCut = lands || end < reach;
    const step = end - t;
    pair(now, trial, step, parameters, t);
    const fifth = trial[2 * n]!;
    const error =
      fifth === 0 ? 0 : (step * fifth) / (Math.sqrt(fifth + 0.01 * trial[2 * n + 1]!) * tolerance);
    const factor = 0.85 / Math.sqrt(Math.sqrt(Math.sqrt(error)));
    if (!(error <= 1) || trial[2 * n + 2]! < 0) {
      h = step * (error > 1 ? Math.max(0.2, factor) : 0.4);
      if (++failures > 8) return { t, rows };
      continue;
    }
    let isOrdinary = (step > 1e-9 * t || isCut) && (++steps < 1e5 || steps * until < 1e9 * t);
    for (let i = 0; i < n; i++) {
      const size = Math.abs((state[i] = trial[i]!));
      if (size !== 0 && !(size > 1e-100 && size < 1e100)) isOrdinary = false;
    }
    // The pair is stable up to h λ = 6. Another method pays only if many steps are left.
    stiff =
      step * step * trial[2 * n + 3]! > 6 * trial[2 * n + 4]! ? stiff + 1 : Math.max(0, stiff - 1);
    if (stiff > 15 && until - t > 500 * step) isOrdinary = false;
    idle = lands && factor > 5 ? idle + 1 : 0;
    if (idle > 15 && n > FEW_SPECIES) isOrdinary = false;
    h = Math.max(isCut ? h : 0, step * Math.min(failures > 0 ? 1 : 5, factor));
    t = end;
    failures = 0;
    const reached = trial;
    trial = now;
    now = reached;
    if (lands || !every) visit(t, state);
    if (lands && every) due = multiple(++rows, every, until);
    if (!isOrdinary && t < until) return { t, rows };
  }
  return undefined;
}
