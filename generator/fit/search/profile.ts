/** One end of an interval from the profile likelihood (Venzon and Moolgavkar 1988; Raue et al. 2009). */
import { descendPastCorners, type Minimum } from './descent.js';
import type { Trials, Window } from './misfit.js';
import type { Region } from './region.js';

export interface ProfileRequest {
  readonly best: Minimum;
  readonly unknown: number;
  readonly direction: number;
  /** The rise of the cost that ends the interval, and a guess at how far away that is, in the coordinate. */
  readonly rise: number;
  readonly distance: number;
}

export interface ProfileEnd {
  /** Where the cost has risen enough, or else the bound, which may be infinite. It is NaN if the runs fail before either. */
  readonly value: number;
  /** The least cost that was met. */
  readonly lowest: number;
}

const PROFILING = { tolerance: 1e-9, promise: 1e-6, mostTrials: 100 };

/** Each move starts from the last point inside, and is short enough to stay in its valley. */
const WALK = { moves: 80, longest: 1, growth: 2, located: 1e-4, level: 0.01 };

/** Whether the cost has risen only because another unknown is as far out as a search goes. */
function isCutShort(
  { task }: Trials,
  region: Region,
  { point, misfit }: Minimum,
  held: number,
  rise: number,
): boolean {
  const [values, stretch] = [region.valuesAt(point), region.stretchAt(point)];
  return task.unknowns.some(
    ({ low, high }, k) =>
      k !== held &&
      [region.low[k], region.high[k]].includes(point[k]) &&
      ![low, high].includes(values[k]!) &&
      Math.abs(misfit.gradient[k]! * stretch[k]!) > rise / 10,
  );
}

export function profileEnd(
  trials: Trials,
  region: Region,
  window: Window,
  { best, unknown: k, direction, rise, distance }: ProfileRequest,
  mostSteps: number,
): ProfileEnd {
  const origin = best.point[k]!;
  const [limit, bound] =
    direction > 0
      ? [region.high[k]!, trials.task.unknowns[k]!.high]
      : [region.low[k]!, trials.task.unknowns[k]!.low];
  let lowest = best.misfit.cost;
  // A height is the root of the share of the rise, and so nearly linear in the distance.
  let inner = { point: best.point, away: 0, height: 0 };
  let outer: { away: number; height: number; isBarred: boolean } | undefined;
  let away = Math.min(distance / 2, WALK.longest);
  for (let move = 0; move < WALK.moves; move++) {
    // Along a ridge, the last stretch to zero sends another unknown to infinity.
    const isLevel = inner.height < WALK.level && Math.abs(inner.point[k]! - limit) < WALK.level;
    if (inner.point[k] === limit || (isLevel && inner.away > WALK.longest))
      return { value: bound, lowest };
    const u = away < Math.abs(limit - origin) ? origin + direction * away : limit;
    const held = region.holding(k, inner.point.with(k, u));
    const start = held.inside(inner.point);
    const found =
      start && descendPastCorners(trials, held, window, start, { ...PROFILING, mostSteps });
    const height = Math.sqrt(Math.max(0, (found?.misfit.cost ?? NaN) - best.misfit.cost) / rise);
    lowest = Math.min(lowest, found?.misfit.cost ?? lowest);
    away = Math.abs(u - origin);
    if (found && isCutShort(trials, region, found, k, rise)) return { value: bound, lowest };
    if (Math.abs(height - 1) < WALK.located)
      return { value: region.valuesAt(found!.point)[k]!, lowest };
    if (height < 1) inner = { point: found!.point, away, height };
    else outer = { away, height: found?.converged ? height : NaN, isBarred: !start };

    if (!outer) {
      const factor = Math.min(WALK.growth, 1.02 / inner.height);
      away = Math.min(factor * away, away + WALK.longest);
      continue;
    }
    if (outer.away - inner.away < WALK.located * outer.away) {
      const hasFailed = Number.isNaN(outer.height) && !outer.isBarred;
      // A point that was too high from far away may be low from here, in the same valley.
      if (outer.height > 1 && away !== outer.away) [away, outer] = [outer.away, undefined];
      else return { value: hasFailed ? NaN : region.valuesAt(inner.point)[k]!, lowest };
      continue;
    }
    const secant = (1 - inner.height) / (outer.height - inner.height);
    away = inner.away + (outer.away - inner.away) * (move % 3 < 2 && secant > 0 ? secant : 0.5);
  }
  return { value: NaN, lowest };
}
