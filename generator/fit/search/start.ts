/**
 * One start of the search. A fit to many cycles has a minimum for each way to match the wrong peaks, and a fit
 * to less than one has few. So the data come in a window of time that grows, and each fit starts the next.
 */
import { sampler } from '../../../templates/runtime/numerics/random.js';
import { placeOfTime } from '../../../templates/runtime/timeline/signal.js';
import { observationsIn, type Series } from '../task.js';
import { descend, descendPastCorners, type Goal, type Minimum } from './descent.js';
import { type Trials, Window } from './misfit.js';
import type { Region } from './region.js';

/** The standard deviation of a start about the guess, and of the pull back to it while the data are few. Both are logarithms. */
const SPREAD = { starts: 0.9, pull: 1 };

/** Starts take turns in how they go: the observations in the first window for each unknown, and its growth. */
const PLANS = [
  { first: 1.5, growth: 1.4 },
  { first: 2.5, growth: 1.5 },
  { first: 1.5, growth: 1.25 },
  { first: Infinity, growth: 2 },
];

/** A longer series is thinned to about this many while a minimum is looked for. */
const MOST_ROWS = 400;

const GROWING = { tolerance: 1e-6, promise: 0.05, mostTrials: 25 };
export const SEARCHING = { tolerance: 1e-8, promise: 1e-4, mostTrials: 150 };

/** The observations up to a time. Those that are kept of a long series are not evenly spaced, since that may keep step with a cycle. */
export function windowTo(series: readonly Series[], until: number): Window {
  return new Window(
    series.map(({ name, times, values }) => {
      const count = placeOfTime(times, 0, times.length - 1, until) + 1;
      const [kept, random] = [Math.min(count, MOST_ROWS), sampler(count)];
      const rows = Array.from({ length: kept }, (_, k) =>
        kept === count ? k : Math.floor(((k + random()) * count) / kept),
      );
      const picked = (all: Float64Array): Float64Array =>
        Float64Array.from(rows, (row) => all[row]!);
      return { name, times: picked(times), values: picked(values) };
    }),
  );
}

/** The first is the guess. In every other one, a species that was counted at the start has that count. */
function pointOfStart({ task }: Trials, region: Region, index: number): number[] | undefined {
  const guesses = task.unknowns.map(({ name, guess }) => {
    const own = task.series.find((each) => each.name === name);
    return index % 2 === 1 && own?.times[0] === task.from && own.values[0]! > 0
      ? own.values[0]!
      : guess;
  });
  const random = sampler(index);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const spread = index < 2 ? 0 : SPREAD.starts;
  return region.inside(
    region.pointOf(guesses).map((u, k) => {
      // What falls outside its bounds comes back in, so that starts do not gather on them.
      const [drawn, low, high] = [u + spread * normal(), region.low[k]!, region.high[k]!];
      const inwards = Math.min(high - low, 8 * spread) * random();
      return drawn < low ? low + inwards : drawn > high ? high - inwards : drawn;
    }),
  );
}

/** Its cost is that of the thinned data. */
export function searchFrom(
  trials: Trials,
  region: Region,
  { times }: Window,
  index: number,
  mostSteps: number,
): Minimum | undefined {
  const { series, unknowns } = trials.task;
  const centre = pointOfStart(trials, region, index);
  if (!centre) return undefined;
  const { first, growth } = PLANS[(index + (index >> 2)) % PLANS.length]!;
  const fewest = Math.max(3, (first * unknowns.length * times.length) / observationsIn(series));
  const pulled: Goal = { ...GROWING, mostSteps, pull: { centre, width: SPREAD.pull } };
  let point: readonly number[] = centre;
  for (let rows = Math.ceil(fewest); ; rows = Math.ceil(growth * rows)) {
    const window = windowTo(series, times[rows - 1] ?? Infinity);
    point = descend(trials, region, window, point, pulled)?.point ?? point;
    if (rows >= times.length)
      return descendPastCorners(trials, region, window, point, { ...SEARCHING, mostSteps });
  }
}
