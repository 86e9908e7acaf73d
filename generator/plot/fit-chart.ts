/** A fit: for each series the data, the fitted run with its band, and beside those the residuals. */
import * as Plot from '@observablehq/plot';
import { extentOf } from '../../templates/page/drawing/extent.js';
import { INK } from '../../templates/page/drawing/palette.js';
import { bandsOf } from '../fit/band.js';
import type { Fitted } from '../fit/fit.js';
import type { Series } from '../fit/task.js';
import type { Model } from '../model/model.js';
import { type Chart, PALETTE, type Panel } from './chart.js';

const MOST = { series: 8, dots: 1500 };

const [FITTED, BAND] = [PALETTE[0]!, '#bcd9ec'];

const RESIDUALS = {
  lognormal: 'log(data / fit)',
  normal: 'data − fit',
  poisson: '(data − fit) / √fit',
};

function dotsOf({ times, values }: Series): Plot.Markish {
  const stride = Math.ceil(times.length / MOST.dots);
  const points = [...times].flatMap((t, k) => (k % stride === 0 ? [[t, values[k]!]] : []));
  return Plot.dot(points, { fill: INK, r: points.length > 200 ? 1.2 : 2.6, clip: true });
}

export function fitChart(model: Model, fitted: Fitted, isLogarithmic: boolean): Chart {
  const { fit, counts, residuals } = fitted;
  const { series, timeName } = counts;
  const bands = bandsOf(
    fitted,
    series.map(({ name }) => {
      const species = model.species.find((each) => each.name === name);
      return species ? !species.signed : fit.noise !== 'normal';
    }),
  );
  const panels = series.slice(0, MOST.series).flatMap((own, s): Panel[] => {
    const band = bands[s]!;
    const [first, last] = [band[0]!.t, band.at(-1)!.t];
    const margin = (last - first) / 50 || 1;
    const x = { label: timeName, domain: [first - margin, last + margin] };
    const known = [...own.values, ...band.map(({ value }) => value)];
    // A band that the data leave wide open must not flatten the rest.
    const ceiling = 1.5 * known.reduce((a, b) => Math.max(a, Math.abs(b)), 0);
    const edges = band.flatMap(({ low, high }) => (isLogarithmic ? [high] : [low, high]));
    const y = extentOf(
      [...known, ...edges.filter((edge) => Math.abs(edge) < ceiling)],
      isLogarithmic,
    );
    const shown = (value: number): number => Math.min(y.domain[1], Math.max(y.domain[0], value));
    const reach = 1.1 * residuals[s]!.values.reduce((a, b) => Math.max(a, Math.abs(b)), 0) || 1;
    return [
      {
        title: own.name,
        plot: {
          height: 280,
          x,
          y: { ...y, label: null, grid: true },
          marks: [
            Plot.areaY(band, {
              x: 't',
              y1: (row) => shown(row.low),
              y2: (row) => shown(row.high),
              fill: BAND,
            }),
            Plot.line(band, { x: 't', y: 'value', stroke: FITTED, strokeWidth: 2, clip: true }),
            dotsOf(own),
          ],
        },
      },
      {
        title: `residuals: ${RESIDUALS[fit.noise]}`,
        plot: {
          height: 280,
          x,
          y: { label: null, domain: [-reach, reach], grid: true },
          marks: [Plot.ruleY([0], { stroke: FITTED }), dotsOf(residuals[s]!)],
        },
      },
    ];
  });
  const more = series.length > MOST.series ? ` (the first ${MOST.series} of ${series.length})` : '';
  return {
    title: `${model.name}, ${fit.converged ? 'fitted' : 'not converged'}${more}`,
    panels,
    columns: 2,
    legend: [
      { label: 'data', stroke: INK, shape: 'dot' },
      { label: 'fit', stroke: FITTED },
      { label: '95% band of the fit', stroke: BAND, shape: 'square' },
    ],
  };
}
