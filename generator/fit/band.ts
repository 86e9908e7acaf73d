/** The fitted run, with a 95% band from its slopes. */
import { tabulate } from '../../templates/runtime/numerics/matrix.js';
import type { Fitted } from './fit.js';
import { POLISHING } from './search/jobs.js';

export type BandRow = Readonly<Record<'t' | 'value' | 'low' | 'high', number>>;

const ROWS = 800;

/** For each series. The band of one that is `positive` is even in the logarithm. */
export function bandsOf(
  { workshop, uncertainty }: Fitted,
  positive: readonly boolean[],
): BandRow[][] {
  const { trials, window } = workshop;
  const { from, series } = trials.task;
  const until = window.times.at(-1)!;
  const times = tabulate(ROWS, (k) => from + ((until - from) * k) / ROWS).concat(until);
  const width = uncertainty.values.length + 1;
  const bands = series.map((): BandRow[] => []);
  const effort = { ...POLISHING, mostSteps: Infinity };
  trials.run(uncertainty.values, Float64Array.from(times), effort, (t, observed) =>
    bands.forEach((band, s) => {
      const [value, ...slopes] = [...observed.subarray(s * width, (s + 1) * width)] as [number];
      const reach = uncertainty.reach * uncertainty.errorAlong(slopes);
      const factor = Math.exp(reach / value);
      const isLogarithmic = positive[s] && reach < 2 * value;
      band.push({
        t,
        value,
        low: isLogarithmic ? value / factor : Math.max(positive[s] ? 0 : -Infinity, value - reach),
        high: isLogarithmic ? value * factor : value + reach,
      });
    }),
  );
  return bands;
}
