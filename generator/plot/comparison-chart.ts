/** The picture that `compare --plot` draws: error against step, and against cost. */
import * as Plot from '@observablehq/plot';
import { extentOf } from '../../templates/page/drawing/extent.js';
import { INK, type Key, lineStyle } from '../../templates/page/drawing/palette.js';
import type { Comparison, ComparisonRow } from '../run/compare.js';
import type { Chart, Panel } from './chart.js';

/** An error this many times the solution's size says only that the run blew up. */
const RUNAWAY = 1e4;

export function comparisonChart(
  name: string,
  { until, reference, results }: Comparison,
): { chart: Chart; warnings: string[] } {
  const size = Object.values(reference).reduce((total, value) => total + Math.abs(value), 1);
  const reasonToOmit = ({ error, status }: ComparisonRow): string | undefined => {
    if (error === null) return status === 'refused' ? 'refused' : 'overflow';
    return error === 0 ? 'no error' : error > RUNAWAY * size ? 'blew up' : undefined;
  };
  const shown = results.filter((row) => !reasonToOmit(row));
  const schemes = [...new Set(results.map(({ scheme }) => scheme))];
  const errors = shown.map(({ error }) => error!);
  const y = extentOf(errors, true);

  const panel = (x: 'step' | 'cost', label: string): Panel => {
    const values = results.map((row) => row[x] ?? NaN);
    const marks = schemes.flatMap((scheme, i) => {
      const { stroke } = lineStyle(i);
      const rows = shown.filter((row) => row.scheme === scheme).sort((a, b) => a.step - b.step);
      const fill = ({ status }: ComparisonRow): string =>
        status === 'negative' ? 'white' : stroke;
      return [
        Plot.line(rows, { x, y: 'error', ...lineStyle(i), strokeWidth: 1.8 }),
        Plot.dot(rows, { x, y: 'error', r: 3.5, stroke, fill: { value: fill, scale: null } }),
      ];
    });
    return {
      plot: {
        x: { ...extentOf(values, true), label, grid: true },
        y: { ...y, label: `error at t = ${until}`, grid: true },
        marks,
      },
    };
  };

  const legend: Key[] = schemes.map((label, i) => ({ label, ...lineStyle(i) }));
  if (shown.some(({ status }) => status === 'negative'))
    legend.push({ label: 'went negative', stroke: INK, shape: 'ring' });
  const omitted = results.flatMap((row) => {
    const reason = reasonToOmit(row);
    return reason ? [`${row.scheme} at h = ${row.step} (${reason})`] : [];
  });
  return {
    chart: {
      title: name,
      panels: [
        panel('step', 'step h'),
        ...(results.some(({ cost }) => cost !== null)
          ? [panel('cost', 'cost, in multiplications')]
          : []),
      ],
      legend,
    },
    warnings: omitted.length > 0 ? [`The plot leaves out ${omitted.join(', ')}.`] : [],
  };
}
