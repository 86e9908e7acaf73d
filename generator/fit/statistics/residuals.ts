/** What is left of the data after a fit, and whether that looks like the noise that was assumed. */
import { brief } from '../../schemes/warnings.js';
import { NOISE } from '../noise.js';
import { POLISHING, type Workshop } from '../search/jobs.js';
import { observationsIn, type Series, type Task } from '../task.js';
import { chiSquareTail, logFactorial } from './distributions.js';

/** For each series, the data less the model, as the noise measures that. */
export function residualsOf({ trials, window }: Workshop, values: readonly number[]): Series[] {
  const { series, noise } = trials.task;
  const found = series.map((): number[] => []);
  trials.run(values, window.times, { ...POLISHING, mostSteps: Infinity }, (t, observed) =>
    series.forEach((own, s) => {
      const [list, m] = [found[s]!, observed[s * (values.length + 1)]!];
      while (own.times[list.length] === t)
        list.push(-NOISE[noise].residual(m, own.values[list.length]!));
    }),
  );
  return series.map((own, s) => ({ ...own, values: Float64Array.from(found[s]!) }));
}

const totalOf = (series: readonly Series[], term: (value: number) => number): number =>
  series.reduce((total, { values }) => values.reduce((sum, each) => sum + term(each), total), 0);

/** Of the data as they are given, so that it compares one kind of noise with another. */
export function logLikelihoodOf({ noise, series }: Task, cost: number): number {
  if (noise === 'poisson')
    return totalOf(series, (y) => (y && y * Math.log(y)) - y - logFactorial(y)) - cost / 2;
  const count = observationsIn(series);
  const normal = (-count / 2) * (Math.log((2 * Math.PI * cost) / count) + 1);
  return noise === 'normal' ? normal : normal - totalOf(series, Math.log);
}

/** Scatter is too wide at this level of significance, and two series differ if theirs do by this factor. */
const SCATTER = { level: 0.001, ratio: 3, fewest: 8 };

/** Residuals follow one another from this correlation on, if that is so many standard errors. They are `strong` from the last. */
const RUNS = { correlation: 0.3, errors: 3.3, strong: 0.7 };

export function judgeResiduals(
  { noise }: Task,
  residuals: readonly Series[],
  freedom: number,
): { warnings: string[]; notes: string[] } {
  const [warnings, notes] = [[] as string[], [] as string[]];
  const squares = (series: readonly Series[]): number => totalOf(series, (each) => each * each);
  const total = squares(residuals);
  if (noise === 'poisson' && chiSquareTail(total, freedom) < SCATTER.level && total > 1.2 * freedom)
    warnings.push(
      `The counts scatter ${brief(Math.sqrt(total / freedom), 2)} times as much as Poisson noise does, so the errors are too small by as much. Try --noise lognormal.`,
    );
  const spreads = residuals
    .filter(({ values }) => values.length >= SCATTER.fewest)
    .map((each) => ({ ...each, spread: Math.sqrt(squares([each]) / each.values.length) }))
    .sort((a, b) => a.spread - b.spread);
  const [least, most] = [spreads[0], spreads.at(-1)];
  if (noise !== 'poisson' && least && most && most.spread > SCATTER.ratio * least.spread)
    warnings.push(
      `"${most.name}" scatters ${brief(most.spread / least.spread, 2)} times as much as "${least.name}", but the fit takes one size of noise for all. The errors may mislead.`,
    );
  for (const { name, values, spread } of spreads) {
    const pairs = values.reduce((sum, each, k) => sum + each * (values[k - 1] ?? 0), 0);
    const correlation = pairs / (values.length * spread ** 2);
    if (correlation > Math.max(RUNS.correlation, RUNS.errors / Math.sqrt(values.length)))
      (correlation > RUNS.strong ? warnings : notes).push(
        `The residuals of "${name}" follow one another, with a correlation of ${brief(correlation, 2)}. The model misses a pattern, and the errors are too small.`,
      );
  }
  return { warnings, notes };
}
