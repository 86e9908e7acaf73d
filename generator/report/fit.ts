/** A fit for a terminal. */
import type { Fit } from '../fit/result.js';
import { printable } from '../model/diagnostic.js';
import { type Model, speciesNames } from '../model/model.js';
import { brief } from '../schemes/warnings.js';
import { table } from './text.js';

/** For more estimates than this, only the JSON has the correlations. */
const MOST_CORRELATED = 10;

const COSTS = {
  lognormal: 'sum of squares, of logarithms',
  normal: 'sum of squares',
  poisson: 'deviance',
};

const figure = (value: number | null, digits?: number): string =>
  value === null ? 'none' : brief(value, digits);

export function fitText(model: Model, fit: Fit): string {
  const { estimates, starts, correlations } = fit;
  const names = Object.keys(estimates);
  const labelOf = (name: string): string =>
    speciesNames(model).includes(name) ? `${name}(${brief(fit.from, 9)})` : name;
  const rows = Object.entries(estimates).map(([name, { value, standardError, interval }]) => {
    const digits = Math.min(12, Math.max(4, 3 + Math.log10(Math.abs(value) / standardError!) || 4));
    const ends = interval?.map((end) => figure(end, standardError ? Math.floor(digits) : 4));
    return [labelOf(name), brief(value), figure(standardError, 3), ends?.join(' to ') ?? 'none'];
  });
  const totals = [
    [COSTS[fit.noise], brief(fit.sumOfSquares, 7)],
    ...(fit.sigma === null ? [] : [['size of the noise', brief(fit.sigma, 3)]]),
    ['log likelihood', figure(fit.logLikelihood)],
    ['AIC', figure(fit.aic)],
  ];
  const triangle = [
    ['', ...names.slice(0, -1)],
    ...names
      .slice(1)
      .map((name, j) => [
        name,
        ...names
          .slice(0, j + 1)
          .map((other) => correlations[name]![other]?.toFixed(2).padStart(5) ?? ' none'),
      ]),
  ];
  const indented = (lines: readonly (readonly string[])[]): string =>
    table(lines.map((cells) => ['', ...cells]));
  const sections = [
    `${printable(model.name)}, ${fit.converged ? 'fitted to' : 'NOT CONVERGED on'} ${fit.observations} observations with ${fit.noise === 'poisson' ? 'Poisson' : fit.noise} noise\n`,
    indented([
      [
        '',
        'value',
        'standard error',
        `95% interval${fit.intervals === 'profile' ? ', by profile' : ''}`,
      ],
      ...rows,
    ]),
    indented(totals),
    ...(names.length > 1 && names.length <= MOST_CORRELATED
      ? [`Correlations\n${indented(triangle)}`]
      : []),
    `Checked, not proved: ${starts.agreeing} of ${starts.count} starts reached this minimum${starts.agreeing < starts.count ? ', and the others did no better' : ''}.\n`,
  ];
  return sections.join('\n');
}
