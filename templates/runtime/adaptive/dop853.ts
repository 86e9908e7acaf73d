/**
 * The adaptive solver's fast path: an eighth-order pair, written out for the model. It runs while
 * the problem is ordinary, and hands over when it turns stiff, a species all but vanishes, steps
 * fail or the state keeps to a switch.
 */
import { type AdaptiveOptions, type DriverState, SOLVER_TOLERANCE } from './driver.js';
import { type PhaseFinder, writtenTime } from './phases.js';
import type { PairWork } from './pilot.js';
import { multiple, type Visitor } from '../stepping/trajectory.js';

/** After its state and its rates, a trial holds these estimates. First, the squared errors of two orders. */
export const FIFTH_ERROR_AT = 0;
export const THIRD_ERROR_AT = 1;
/** A negative number if a stage was. */
export const NEGATIVE_AT = 2;
/** The squared changes between the last two stages, whose ratio gives the fastest rate. */
export const SLOPE_CHANGE_AT = 3;
export const STATE_CHANGE_AT = 4;
/** For a step that crosses a switch, the squared spread of its slopes. Else it is negative. */
const SPREAD_AT = 5;

/** `now` holds the state and its rates. `trial` gets the same after the step `h`, and then the estimates. */
export type Pair<P> = (
  now: number[],
  trial: number[],
  h: number,
  parameters: P,
  t: number,
  position?: Float64Array,
) => void;

/** For a model whose rates depend on time. */
export interface PairClock {
  readonly nextPhase: PhaseFinder;
  readonly rates: (state: Float64Array, out: Float64Array, t: number) => void;
}

/** With more species than this, a row that is interpolated costs far less than a step. */
const FEW_SPECIES = 8;

/**
 * The next step is `safety` times the one that would just meet the tolerance, within these factors of
 * the last. A step with no estimate is cut by `blind`, and one may `stretch` to land on a row.
 */
const PAIR_CONTROL = { safety: 0.85, least: 0.2, most: 5, blind: 0.4, stretch: 1.02 };

/** The general driver takes over after this many of each in a row. Fewer would give up on a passing phase. */
const PAIR_PATIENCE = { failures: 8, stiff: 15, idle: 15, crossings: 3 };

/** The pair is stable up to `h λ = 6`. Stiffness counts from this square, and only with so many steps left. */
const PAIR_STIFFNESS = { square: 6, stepsLeft: 500 };

/**
 * Past these a run is not ordinary: a step as a share of the time so far, the size of a species, and
 * the steps that the whole run would take at its pace, which is judged after `sample` of them.
 */
const ORDINARY = { step: 1e-9, least: 1e-100, most: 1e100, sample: 1e5, steps: 1e9 };

/** As a share of the time. Rounding leaves no room to close in further on a switch. */
const NEAREST_TO_SWITCH = 1e-13;

/** Three square roots take far less time than a power. */
export const eighthRoot = (x: number): number => Math.sqrt(Math.sqrt(Math.sqrt(x)));

/** Filled with fractions, so that V8 holds the arrays as plain doubles. */
export function pairWork(n: number): PairWork {
  const [now, trial]: PairWork = [[], []];
  for (let i = 0; i <= 2 * n + SPREAD_AT; i++) {
    now.push(-0.5);
    trial.push(-0.5);
  }
  return [now, trial];
}

/** Leaves in `state` the point that it reached, and tells where that is unless it is the end. */
export function dop853<P>(
  pair: Pair<P>,
  parameters: P,
  state: Float64Array,
  rates: Float64Array,
  {
    until,
    every,
    tolerance = SOLVER_TOLERANCE,
    extinctBelow,
    pilot,
  }: AdaptiveOptions & { extinctBelow?: number },
  visit: Visitor,
  clock?: PairClock,
): DriverState | undefined {
  const n = state.length;
  const work = pilot?.work ?? pairWork(n);
  const from = pilot?.from ?? 0;
  let now = work[0];
  let trial = work[1];
  for (let i = 0; i < n; i++) {
    now[i] = state[i]!;
    now[n + i] = rates[i]!;
  }
  visit(from, state);

  let h = pilot?.firstStep ?? Math.min(until, (2 * eighthRoot(tolerance)) / paceOf(state, rates));
  let due = every ? multiple(1, every, until) : until;
  let ahead: SwitchAhead | undefined;
  let crossedAt = -Infinity;
  let chatter = 0;
  for (let t = from, rows = 1, steps = 0, failures = 0, stiff = 0, idle = 0; t < until;) {
    if (pilot && (h = Math.min(h, pilot.longest('dop853', t, state))) === 0) return { t, rows };
    const reach = t + PAIR_CONTROL.stretch * h >= due ? due : t + h;
    const change = clock?.nextPhase(t, reach);
    const end = change ? change[1] : reach;
    const lands = end === due;
    const isCut = lands || change !== undefined;
    const step = change ? stepWithin(t, change[0]) : end - t;
    pair(now, trial, step, parameters, t);
    const crosses = trial[2 * n + SPREAD_AT]! >= 0;
    const error = (step * errorRate(trial, n)) / tolerance;
    const factor = PAIR_CONTROL.safety / eighthRoot(error);
    if (crosses && error > 1 && step > NEAREST_TO_SWITCH * (t + (ahead?.resume ?? 0))) {
      ahead = { by: end, across: step / Math.sqrt(error), resume: ahead?.resume ?? h };
      h = step / 2;
      continue;
    }
    if (!(error <= 1 && end > t) || trial[2 * n + NEGATIVE_AT]! < 0) {
      h = step * (error > 1 ? Math.max(PAIR_CONTROL.least, factor) : PAIR_CONTROL.blind);
      if (++failures > PAIR_PATIENCE.failures) return { t, rows };
      continue;
    }
    if (extinctBelow && mayFallUnder(2 * extinctBelow, now, trial, step, n)) return { t, rows };
    let isOrdinary = step > ORDINARY.step * (t - from) || isCut || ahead !== undefined;
    if (++steps > ORDINARY.sample && steps * until > ORDINARY.steps * t) isOrdinary = false;
    for (let i = 0; i < n; i++) {
      const size = Math.abs((state[i] = trial[i]!));
      if (size !== 0 && !(size > ORDINARY.least && size < ORDINARY.most)) isOrdinary = false;
    }
    stiff =
      step * step * trial[2 * n + SLOPE_CHANGE_AT]! >
      PAIR_STIFFNESS.square * trial[2 * n + STATE_CHANGE_AT]!
        ? stiff + 1
        : Math.max(0, stiff - 1);
    idle = lands && factor > PAIR_CONTROL.most && n > FEW_SPECIES ? idle + 1 : 0;
    h = Math.max(isCut ? h : 0, step * Math.min(failures > 0 ? 1 : PAIR_CONTROL.most, factor));
    if (ahead && (crosses || end >= ahead.by)) {
      h = ahead.resume;
      ahead = undefined;
    } else if (ahead) {
      const gap = ahead.by - end;
      h = gap < ahead.across ? 1.1 * gap : Math.min(h, gap / 2);
    }
    if (crosses) {
      chatter = end - crossedAt < 2 * step + 0.01 * h ? chatter + 1 : 0;
      crossedAt = end;
    }
    const isStiff = stiff > PAIR_PATIENCE.stiff && until - t > PAIR_STIFFNESS.stepsLeft * step;
    if (isStiff || idle > PAIR_PATIENCE.idle || chatter > PAIR_PATIENCE.crossings)
      isOrdinary = false;
    const time = change && !every && !lands ? writtenTime(change) : end;
    const isRow = lands || (!every && time > t);
    t = end;
    failures = 0;
    const reached = trial;
    trial = now;
    now = reached;
    if (change) {
      clock!.rates(state, rates, t);
      for (let i = 0; i < n; i++) now[n + i] = rates[i]!;
    }
    if (isRow) visit(time, state);
    if (lands && every) due = multiple(++rows, every, until);
    if (!isOrdinary && t < until) return { t, rows };
  }
  return undefined;
}

/** The fastest relative change of a species. */
function paceOf(state: Float64Array, rates: Float64Array): number {
  let pace = 0;
  for (let i = 0; i < state.length; i++)
    if (state[i] !== 0) pace = Math.max(pace, Math.abs(rates[i]! / state[i]!));
  return pace;
}

/** A step whose end does not round to beyond `last`, where a rate may have jumped. */
function stepWithin(t: number, last: number): number {
  const step = last - t;
  return t + step > last ? step * (1 - Number.EPSILON) : step;
}

/** A trough inside the step is taken to reach down to where the tangents at its ends meet. */
function mayFallUnder(
  level: number,
  now: number[],
  trial: number[],
  step: number,
  n: number,
): boolean {
  for (let i = 0; i < n; i++) {
    const early = step * now[n + i]!;
    const late = step * trial[n + i]!;
    const change = trial[i]! - now[i]!;
    if (early >= 0 && late >= 0 && change >= 0) continue;
    if (Math.min(now[i]!, trial[i]!) < level) return true;
    if (early < 0 && late > 0 && now[i]! + (early * (late - change)) / (late - early) < level)
      return true;
  }
  return false;
}

/** A switch that the steps close in on by halves. */
interface SwitchAhead {
  /** It comes before this time. */
  readonly by: number;
  /** A step this short should cross it within the tolerance. */
  readonly across: number;
  /** The step to go on with beyond it. */
  readonly resume: number;
}

/** The relative error for each unit of time. Across a switch, the step is trusted no more than Euler's. */
function errorRate(trial: readonly number[], n: number): number {
  const spread = trial[2 * n + SPREAD_AT]!;
  if (!(spread < 0)) return Math.sqrt(spread);
  const fifth = trial[2 * n + FIFTH_ERROR_AT]!;
  return fifth === 0 ? 0 : fifth / Math.sqrt(fifth + 0.01 * trial[2 * n + THIRD_ERROR_AT]!);
}
