/** The picture that `simulate --plot` draws: a time series, or a phase portrait. */
import * as Plot from '@observablehq/plot';
import { PlaneCurve, type Point, TimeCurve } from '../../templates/page/drawing/curves.js';
import { drawablePoints, type Extent, extentOf } from '../../templates/page/drawing/extent.js';
import { INK, lineStyle, PALETTE } from '../../templates/page/drawing/palette.js';
import { equilibriumLayer, flowLayer, nearby } from '../../templates/page/drawing/portrait.js';
import type { Columns } from '../run/columns.js';
import type { CompiledRun } from '../run/module.js';
import type { Plan } from '../schemes/plan.js';
import type { Chart } from './chart.js';

/** Takes in the rows of a run, in bounded memory. */
export interface Sketch {
  add(t: number, state: Float64Array): void;
  /** Whether it has room for rows between those that it has had. */
  takesMore(): boolean;
  finish(title: string): { chart: Chart; warnings: string[] };
}

export interface Scales {
  readonly log?: boolean;
  readonly logTime?: boolean;
}

function logWarnings(name: string, values: readonly number[], { type }: Extent): string[] {
  if (type !== 'log') return [`"${name}" is never positive, so its axis is not logarithmic.`];
  return values.some((value) => value <= 0)
    ? [`The logarithmic axis leaves out where "${name}" is zero or negative.`]
    : [];
}

const along = (points: readonly Point[], axis: 0 | 1): number[] => points.map((at) => at[axis]);

export function seriesSketch({ names, valuesAt }: Columns, { log, logTime }: Scales): Sketch {
  const curves = names.map(() => new TimeCurve(names.length > 20 ? 200 : 1300, logTime));
  return {
    add(t, state) {
      const values = valuesAt(t, state);
      curves.forEach((curve, i) => curve.add(t, values[i]!));
    },
    takesMore: () => true,
    finish(title) {
      const lines = curves.map((curve) => curve.points());
      const [first, last] = [lines[0]![0]?.[0] ?? 0, lines[0]!.at(-1)?.[0] ?? 0];
      const x: Extent =
        last > first
          ? { type: logTime ? 'log' : 'linear', domain: [first, last] }
          : extentOf([last]);
      const y = extentOf(along(lines.flat(), 1), log);
      const plot: Plot.PlotOptions = {
        x: { ...x, label: 'time t' },
        y: { ...y, label: names.length <= 4 ? names.join(', ') : 'value', grid: true },
        marks: [
          y.type === 'linear' ? Plot.ruleY([0]) : null,
          lines.map((points, i) =>
            Plot.line(drawablePoints(points, x, y), { ...lineStyle(i), strokeWidth: 1.8 }),
          ),
        ],
      };
      return {
        chart: {
          title,
          panels: [{ plot }],
          legend: names.map((label, i) => ({ label, ...lineStyle(i) })),
        },
        warnings: log ? names.flatMap((name, i) => logWarnings(name, along(lines[i]!, 1), y)) : [],
      };
    },
  };
}

const MOST_ORBIT_POINTS = 20_000;

export function phaseSketch(
  { system, equilibria }: Plan,
  module: CompiledRun,
  { names, valuesAt }: Columns,
  { log }: Scales,
): Sketch {
  const curve = new PlaneCurve(MOST_ORBIT_POINTS);
  const [across, up] = names as [string, string];
  const pointOf = (t: number, state: Float64Array): Point =>
    Array.from(valuesAt(t, state)) as Point;
  return {
    add: (t, state) => curve.add(t, ...pointOf(t, state)),
    takesMore: () => curve.line().length < MOST_ORBIT_POINTS / 2,
    finish(title) {
      const [line, dots] = [curve.line(), curve.dots()];
      const rests = equilibria.points.map(({ point, stability }) => ({
        at: pointOf(0, Float64Array.from(point)),
        stability,
      }));
      const values = ([0, 1] as const).map((axis) => along([...line, ...dots], axis));
      const [x, y] = values.map((orbit, axis) => {
        const resting = rests.map(({ at }) => at[axis]!);
        return extentOf([...orbit, ...nearby(orbit, resting)], log);
      }) as [Extent, Extent];
      const plane = { x, y, width: 626, height: 474 };
      const species = [system.names.indexOf(across), system.names.indexOf(up)] as const;
      const isPlanar = system.autonomous && system.names.length === 2 && !species.includes(-1);
      const flow = isPlanar
        ? flowLayer(plane, {
            rates: (state, out) => module.rhs(state, out),
            species,
            names: [across, up],
            through: [0, 0],
          })
        : { marks: [], keys: [] };
      const marked = equilibriumLayer(plane, rests);
      // One path of round line ends is far smaller than a circle for each dot.
      const specks = dots.flatMap((at): Point[] => [at, [NaN, NaN]]);
      const start = PALETTE[2]!;
      const plot: Plot.PlotOptions = {
        height: 540,
        x: { ...x, label: across },
        y: { ...y, label: up },
        marks: [
          Plot.frame({ stroke: '#d5d8de' }),
          ...flow.marks,
          Plot.line(drawablePoints(line, x, y), { stroke: INK, strokeWidth: 1.3 }),
          Plot.line(drawablePoints(specks, x, y), { stroke: INK, strokeWidth: 1.6 }),
          ...marked.marks,
          Plot.dot(drawablePoints(line.slice(0, 1), x, y), { symbol: 'square', r: 5, fill: start }),
        ],
      };
      return {
        chart: {
          title,
          panels: [{ plot }],
          legend: [
            { label: 'orbit', stroke: INK },
            { label: 'start', stroke: start, shape: 'square' },
            ...flow.keys,
            ...marked.keys,
          ],
        },
        warnings: log ? [x, y].flatMap((axis, k) => logWarnings(names[k]!, values[k]!, axis)) : [],
      };
    },
  };
}
