/** The model's own solution against time, with its events and its tables. */
import * as Plot from '@observablehq/plot';
import type { EventRecord } from '../../../runtime/stepping/interface.js';
import type { PageModel } from '../../data.js';
import { contains, drawablePoints, type Extent, extentOf } from '../../drawing/extent.js';
import { GREY, INK, type Key, lineStyle } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import { solverRun } from '../../live/runs.js';
import { type Solution, TOLERANCE } from '../../live/solution.js';
import { isChecked } from '../elements.js';
import { Figure, type Remark } from '../figure.js';
import type { Panel } from '../plotting.js';
import type { View } from '../stage.js';
import { columnsOf, lineOf, seriesOf } from './series.js';

/** More would hide the solution. Events past the first `names` are drawn as one kind. */
const MOST = { tables: 3, names: 4, marks: 150 };

const SAVED_INTERVALS = 1000;

interface Firings {
  readonly key: Key;
  readonly times: number[];
}

function firingsOf({ groups }: PageModel, events: readonly EventRecord[]): Firings[] {
  const names = [...new Set(events.map(({ name }) => name))].sort();
  const labelOf = (name: string): string => (names.length > MOST.names ? 'events' : name);
  return [...new Set(names.map(labelOf))].map((label, k) => ({
    key: { label, stroke: lineStyle(groups.length + k).stroke, shape: 'dot' },
    times: events.filter(({ name }) => labelOf(name) === label).map(({ t }) => t),
  }));
}

function eventRemarks(firings: readonly Firings[], last?: EventRecord): Remark[] {
  const counts = firings.map(
    ({ key, times }) => `${key.label}, ${times.length === 1 ? 'once' : `${times.length} times`}`,
  );
  const stop = last?.stop ? ` “${last.name}” stops the run at t = ${numberLabel(last.t, 4)}.` : '';
  return counts.length > 0 ? [[`Fired: ${counts.join('; ')}.${stop}`]] : [];
}

function tablePanels({ tables }: PageModel, x: Extent, width: number): Panel[] {
  return tables.slice(0, MOST.tables).map(({ name, points }) => {
    // A table holds its end values outside its rows.
    const times = [
      Math.min(x.domain[0], points[0]![0]),
      ...points.map(([t]) => t),
      Math.max(x.domain[1], points.at(-1)![0]),
    ];
    const line = lineOf(
      x,
      width,
      times,
      [points[0]!, ...points, points.at(-1)!].map((point) => point[1]),
    );
    const y = extentOf(line.map((point) => point[1]));
    return {
      y: { ...y, label: `${name} (data)` },
      marks: [Plot.line(drawablePoints(line, x, y), { stroke: INK })],
    };
  });
}

function timeAxis({ times }: Solution, until: number): Extent {
  if (!isChecked('log-time')) return { type: 'linear', domain: [0, until] };
  return {
    type: 'log',
    domain: [Math.max(until / 1e16, Math.min(until / 100, times[1] ?? until)), until],
  };
}

export const solutionView: View = (card) => {
  const { model } = card;
  const figure = new Figure(card, ['log-time']);
  return (scene) => {
    const [{ setting }, solution] = [scene, scene.solution()];
    const { width } = figure.inner;
    const x = figure.zoom.shown(0, timeAxis(solution, setting.until), true);
    const { panels, keys } = seriesOf(model, { x, width, solution });
    const firings = firingsOf(model, solution.events);
    const marked = firings
      .map(({ key, times }) => ({ ...key, times: times.filter((t) => contains(x, t)) }))
      .filter(({ times }) => times.length <= MOST.marks);
    panels.forEach(({ marks }, k) => {
      marks.unshift(
        Plot.ruleX(
          marked.flatMap(({ times }) => times),
          { stroke: GREY, strokeOpacity: 0.35 },
        ),
      );
      if (k > 0) return;
      for (const { times, stroke, label } of marked)
        marks.push(
          Plot.dotX(times, {
            frameAnchor: 'top',
            r: 3.5,
            fill: stroke,
            clip: false,
            ariaDescription: `event ${label}`,
          }),
        );
    });
    figure.draw({
      x: { ...x, label: 'time t' },
      panels: [...panels, ...tablePanels(model, x, width)],
      keys: [...keys, ...firings.map(({ key }) => key)],
      grid: true,
    });
    const evenly = { tolerance: TOLERANCE.drawn, every: setting.until / SAVED_INTERVALS };
    figure.columns = () =>
      columnsOf(model, x.type === 'log' ? solution : solverRun(model, setting, evenly));
    figure.remark(
      [`From the adaptive solver, at a tolerance of ${numberLabel(TOLERANCE.drawn)}.`],
      ...eventRemarks(firings, solution.events.at(-1)),
      marked.length < firings.length && ['Zoom in to see each event marked.'],
      solution.trouble !== undefined && [solution.trouble, true],
    );
  };
};
