/** A sweep as a bifurcation or orbit diagram, for one varied name, or as heat maps, for two. */
import * as Plot from '@observablehq/plot';
import type { Axis } from '../run/sweep/grid.js';
import type { Sweep } from '../run/sweep/sweep.js';
import { type Chart, type Key, PALETTE, type Panel } from './chart.js';
import type { Bins } from './sweep-bins.js';

const FAILED: Key = { label: 'failed', stroke: '#cfcfcf', shape: 'square' };
const [EXTREMES, MEAN] = [PALETTE[0]!, PALETTE[1]!];

/** Up to this many points are marked one by one. */
const SPARSE = 60;

export function sweepChart(sweep: Sweep, bins: Bins): Chart {
  const { name, transient, until, species } = sweep;
  const shown = bins.species.length;
  const cut = shown < species.length ? ` (the first ${shown} of ${species.length} species)` : '';
  const title = `${name}, from t = ${transient} to ${until}${cut}`;
  const failed = bins.values(0, 'mean').some(Number.isNaN) ? [FAILED] : [];
  if (bins.orbits) {
    const legend: Key[] = [{ label: 'peaks', stroke: EXTREMES, shape: 'square' }];
    if (bins.orbits.some(({ rests }) => rests.size > 0))
      legend.push({
        label: 'the last value, where there is no peak',
        stroke: MEAN,
        shape: 'square',
      });
    return { title, panels: [orbitDiagram(bins, sweep.peaks!)], legend };
  }
  if (bins.axes.length === 2) {
    const panels = bins.species.flatMap((each, i) => [
      heatMap(bins, bins.values(i, 'mean'), `${each}: mean`, 'viridis'),
      sweep.isField
        ? heatMap(bins, bins.values(i, 'variance'), `${each}: variance over space`, 'magma')
        : heatMap(bins, bins.values(i, 'swing'), `${each}: maximum − minimum`, 'magma'),
    ]);
    return { title, panels, columns: shown > 4 ? 4 : 2, legend: failed };
  }
  return {
    title,
    panels: bins.species.flatMap((_, i) => [
      diagram(bins, i),
      ...(sweep.isField ? [variances(bins, i)] : []),
    ]),
    columns: shown === 4 || sweep.isField ? 2 : Math.min(shown, 3),
    legend: [
      { label: 'minimum and maximum', stroke: EXTREMES },
      { label: 'mean', stroke: MEAN, strokeDasharray: '5 4' },
      ...failed,
    ],
  };
}

/** The value `k` grid spacings along, where `k` need not be whole. */
function along({ from, to, count, log }: Axis, k: number): number {
  const share = k / (count - 1);
  return log ? from * (to / from) ** share : from * (1 - share) + to * share;
}

function centre(axis: Axis, bins: number, bin: number): number {
  return along(axis, ((bin + 0.5) * axis.count) / bins - 0.5);
}

function scaleOf({ name, role, log }: Axis, ends: readonly number[]): Plot.ScaleOptions {
  return {
    label: role === 'initial' ? `initial ${name}` : name,
    type: log ? 'log' : 'linear',
    domain: ends.toSorted((a, b) => a - b),
  };
}

/** From zero, unless values are negative, and never of no width. */
function domainOf(...series: Float64Array[]): [number, number] {
  let [low, high] = [0, 0];
  for (const values of series) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high > low ? high : low + 1];
}

function diagram(bins: Bins, species: number): Panel {
  const [axis, size] = [bins.axes[0]!, bins.sizes[0]!];
  const min = bins.values(species, 'min');
  const max = bins.values(species, 'max');
  const mean = bins.values(species, 'mean');
  const edge = (bin: number): number =>
    along(axis, Math.min(Math.max((bin * axis.count) / size - 0.5, 0), axis.count - 1));
  const x = mean.map((_, bin) => centre(axis, size, bin));

  const lost = (bin: number): boolean => Number.isNaN(mean[bin]);
  const all = [...mean.keys()];
  const gapStarts = all.filter((bin) => lost(bin) && !lost(bin - 1));
  const gapEnds = all.filter((bin) => lost(bin) && !lost(bin + 1));
  const gaps = gapStarts.map((bin, k) => ({ x1: edge(bin), x2: edge(gapEnds[k]! + 1) }));
  // A line cannot show a point that has failures on both sides.
  const dots = all.filter((bin) => size <= SPARSE || (lost(bin - 1) && lost(bin + 1)));
  const dotted = (y: Float64Array): Plot.Markish =>
    Plot.dot(dots, { x: (bin) => x[bin], y: (bin) => y[bin], r: 2, fill: EXTREMES });
  return {
    plot: {
      height: 340,
      x: scaleOf(axis, [axis.from, axis.to]),
      y: { label: bins.species[species], domain: domainOf(min, max), nice: true, grid: true },
      marks: [
        Plot.rectX(gaps, { x1: 'x1', x2: 'x2', fill: FAILED.stroke }),
        Plot.areaY(all, { x, y1: min, y2: max, fill: EXTREMES, fillOpacity: 0.12 }),
        [min, max].map((y) => [Plot.line(all, { x, y, stroke: EXTREMES }), dotted(y)]),
        Plot.line(all, { x, y: mean, stroke: MEAN, strokeDasharray: '5 4' }),
      ],
    },
  };
}

function orbitDiagram(bins: Bins, name: string): Panel {
  const [axis, size] = [bins.axes[0]!, bins.sizes[0]!];
  const dots = (kind: 'peaks' | 'rests', fill: string): Plot.Markish =>
    Plot.dot(
      bins.orbits!.flatMap((orbit, bin) =>
        [...orbit[kind]].map((y) => [centre(axis, size, bin), y]),
      ),
      { r: size <= SPARSE ? 2 : 0.7, fill },
    );
  return {
    plot: {
      x: scaleOf(axis, [axis.from, axis.to]),
      y: { label: name, nice: true, grid: true },
      marks: [dots('rests', MEAN), dots('peaks', EXTREMES)],
    },
  };
}

function variances(bins: Bins, species: number): Panel {
  const [axis, size] = [bins.axes[0]!, bins.sizes[0]!];
  const y = bins.values(species, 'variance');
  const points = [...y].map((value, bin) => [centre(axis, size, bin), value]);
  return {
    plot: {
      height: 340,
      x: scaleOf(axis, [axis.from, axis.to]),
      y: {
        label: `variance of ${bins.species[species]} over space`,
        domain: domainOf(y),
        nice: true,
        grid: true,
      },
      marks: [
        Plot.line(points),
        size <= SPARSE ? Plot.dot(points, { r: 2, fill: 'currentColor' }) : null,
      ],
    },
  };
}

/** The first varied name runs across, and the second up. Each point is the centre of its cell. */
function heatMap(bins: Bins, values: Float64Array, title: string, scheme: Plot.ColorScheme): Panel {
  const [across, up] = bins.axes as [Axis, Axis];
  const [width, height] = bins.sizes as [number, number];
  const ends = (axis: Axis): number[] => [along(axis, -0.5), along(axis, axis.count - 0.5)];
  const [[x1, x2], [y1, y2]] = [ends(across), ends(up)];
  // Left to itself, Plot would space the cells evenly in value, even on a logarithmic axis.
  const x = values.map((_, bin) => centre(across, width, Math.floor(bin / height)));
  const y = values.map((_, bin) => centre(up, height, bin % height));
  const frame = { width, height, x1, x2, y1, y2 };
  return {
    title,
    plot: {
      height: 360,
      x: scaleOf(across, ends(across)),
      y: scaleOf(up, ends(up)),
      color: { type: 'linear', scheme, domain: domainOf(values) },
      marks: [
        Plot.frame({ fill: FAILED.stroke }),
        Plot.raster(values, { ...frame, x, y, fill: values, imageRendering: 'pixelated' }),
      ],
    },
  };
}
