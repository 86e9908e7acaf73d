/** Time series of the chosen scheme and of a baseline, side by side on the same axes. */
import * as Plot from '@observablehq/plot';
import { type Point, TimeCurve } from '../curves.js';
import type { PageModel } from '../data.js';
import { drawablePoints, type Extent, extentOf } from '../extent.js';
import { GREY, lineStyle } from '../palette.js';
import type { Run } from '../runs.js';
import { numberLabel } from '../ticks.js';
import { Figure, type Remark } from './figure.js';
import type { Scene, View } from './scene.js';

/** With no more steps than this, each is marked. */
const MOST_MARKED = 60;
const MOST_DECADES = 30;

function linesOf({ times, values }: Run, stretches: number): Point[][] {
  return values.map((series) => {
    const curve = new TimeCurve(stretches);
    series.forEach((value, k) => curve.add(times[k]!, value));
    return curve.points();
  });
}

/** The accurate solution sets the scale. A scheme may stretch it a little, and then runs off it. */
export function sharedExtent(accurate: number[], stepped: number[], isLog: boolean): Extent {
  const { type, domain } = extentOf(accurate, isLog);
  const [low, high] = domain;
  const [least, most] =
    type === 'log' ? [low / 100, high * 10] : [low - (high - low) / 4, high + (high - low) / 2];
  const within = stepped.map((value) => Math.max(least, Math.min(most, value)));
  const floor = type === 'log' ? high / 10 ** MOST_DECADES : -Infinity;
  return extentOf(
    [...accurate, ...within].map((value) => (value > 0 ? Math.max(floor, value) : value)),
    isLog,
  );
}

function stepRemark({ stepper }: Run, { setting: { h }, rests }: Scene): Remark | undefined {
  if (!stepper) return undefined;
  const { substeps, guarantees } = stepper;
  const { stable, threshold } = guarantees;
  const limit = numberLabel(threshold, 3);
  if (stable === 'no')
    return threshold < Infinity
      ? [`h = ${numberLabel(h, 3)} is past its stability threshold, ${limit}.`, true]
      : ['No stability is claimed.'];
  if (threshold === Infinity && !rests.some(({ stability }) => stability === 'stable'))
    return ['No stable equilibrium sets a threshold.'];
  const how =
    threshold === Infinity || stepper.solverSteps !== undefined
      ? 'at every step size'
      : substeps > 1
        ? `through ${numberLabel(substeps)} sub-steps, each under the threshold ${limit}`
        : h < threshold
          ? `while h is under ${limit}`
          : `as its denominator stays under ${limit}`;
  return [`Equilibria keep their stability ${how} (${stable}).`];
}

function signRemark({ species, signed }: PageModel, run: Run): Remark | undefined {
  const rows = run.values.map((values, i) => {
    const row = signed[i] ? -1 : values.findIndex((value) => value < 0);
    return row < 0 ? Infinity : row;
  });
  const first = Math.min(...rows);
  if (first < Infinity) {
    const name = species[rows.indexOf(first)]!;
    return [`${name} goes negative at t = ${numberLabel(run.times[first]!, 3)}.`, true];
  }
  return run.stepper?.guarantees.positive && signed.includes(false)
    ? ['Positive at every step size.']
    : undefined;
}

export function seriesView(model: PageModel, redraw: () => void): View {
  const figures = [new Figure('own-series', redraw), new Figure('baseline-series', redraw)];
  const { species } = model;
  const keys = [
    ...species.map((label, i) => ({ label, ...lineStyle(i) })),
    { label: 'accurate (pale)', stroke: `${GREY}66` },
  ];
  return (scene) => {
    const { setting, accurate, own, baseline, isLog } = scene;
    const stretches = Math.ceil(figures[0]!.inner.width / (species.length > 8 ? 6 : 2));
    const runs = [own.run, baseline.run];
    const exact = linesOf(accurate, stretches);
    const stepped = runs.map((run) => linesOf(run, stretches));
    const heights = (lines: Point[][]): number[] => lines.flat().map((point) => point[1]);
    const x: Extent = { type: 'linear', domain: [0, setting.until] };
    const y = sharedExtent(heights(exact), heights(stepped.flat()), isLog);

    figures.forEach((figure, k) => {
      const run = runs[k]!;
      const pale = { strokeWidth: 5, strokeOpacity: 0.2, clip: true };
      const marker = run.times.length * species.length <= 2 * MOST_MARKED ? 'dot' : undefined;
      figure.draw({
        x: { ...x, label: 'time t' },
        y: { ...y, label: species.length <= 4 ? species.join(', ') : 'value' },
        grid: true,
        keys,
        marks: [
          y.domain[0] < 0 ? Plot.ruleY([0]) : null,
          exact.map((points, i) =>
            Plot.line(drawablePoints(points, x, y), { stroke: lineStyle(i).stroke, ...pale }),
          ),
          stepped[k]!.map((points, i) =>
            Plot.line(drawablePoints(points, x, y), { ...lineStyle(i), marker, clip: true }),
          ),
        ],
      });
      figure.remark(
        stepRemark(run, scene),
        signRemark(model, run),
        run.trouble !== undefined && [run.trouble, true],
        k === 0 &&
          accurate.trouble !== undefined && [`Accurate solution: ${accurate.trouble}`, true],
      );
    });
  };
}
