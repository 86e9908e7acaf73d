/** The phase portrait, where a click starts an orbit. */
import * as Plot from '@observablehq/plot';
import type { Point } from '../curves.js';
import type { PageModel } from '../data.js';
import { mainRest } from '../equilibria.js';
import { drawablePoints, type Extent, extentOf, valueAt } from '../extent.js';
import { GREY, INK, PALETTE } from '../palette.js';
import { equilibriumLayer, flowLayer, nearby, type Plane } from '../portrait.js';
import { type Run, steppedRun } from '../runs.js';
import { numberLabel } from '../ticks.js';
import { byId, chosen } from './elements.js';
import { Figure } from './figure.js';
import { pickPoints } from './plane-picker.js';
import type { Scene, View } from './scene.js';
import { sharedExtent } from './series-view.js';

const MOST_ORBITS = 8;
const [CLICKED, BASELINE] = [PALETTE[2]!, PALETTE[3]!];

/** An orbit, less the points that fall within a pixel of the one before. */
function pathOf(
  { values }: Run,
  [i, j]: readonly number[],
  { x, y, width, height }: Plane,
): Point[] {
  const pixels = ({ type, domain: [low, high] }: Extent, size: number, a: number, b: number) =>
    size *
    Math.abs(type === 'log' ? Math.log(a / b) / Math.log(high / low) : (a - b) / (high - low));
  const path: Point[] = [];
  values[i!]!.forEach((across, k) => {
    const [up, last] = [values[j!]![k]!, path.at(-1)];
    if (!last || !(pixels(x, width, across, last[0]) + pixels(y, height, up, last[1]) < 1.5))
      path.push([across, up]);
  });
  return drawablePoints(path, x, y);
}

export function portraitView(model: PageModel, redraw: () => void): View {
  const figure = new Figure('portrait', redraw);
  const { species, signed } = model;
  let starts: number[][] = [];
  let shown: { plane: Plane; pair: readonly [number, number]; through: readonly number[] };

  const stateAt = (u: number, v: number): number[] => {
    const { plane, pair, through } = shown;
    return through
      .with(pair[0], valueAt(plane.x, u))
      .with(pair[1], valueAt(plane.y, v))
      .map((value, i) => (signed[i] ? value : Math.max(0, value)));
  };
  const clear = (): void => {
    starts = [];
    redraw();
  };
  pickPoints(figure, {
    pick(u, v) {
      starts = [...starts, stateAt(u, v)].slice(-MOST_ORBITS);
      redraw();
    },
    describe: (u, v) =>
      shown.pair.map((i) => `${species[i]} = ${numberLabel(stateAt(u, v)[i]!, 3)}`).join(', '),
    clear,
  });
  for (const id of ['clear-orbits', 'reset']) byId(id).addEventListener('click', clear);
  const menus = [byId<HTMLSelectElement>('across'), byId<HTMLSelectElement>('up')];
  menus.forEach((menu, k) =>
    menu?.addEventListener('input', () => {
      // A species cannot be on both axes, so the other axis takes the one that this gave up.
      const other = menus[1 - k]!;
      if (other.selectedIndex === menu.selectedIndex) other.selectedIndex = shown.pair[k]!;
    }),
  );

  return ({ setting, accurate, own, baseline, rests, isLog }: Scene) => {
    const pair = [chosen('across', 0), chosen('up', 1)] as const;
    const [i, j] = pair;
    const orbits = starts.map((start) => steppedRun(model, own.method, { ...setting, start }));
    const [x, y] = pair.map((k) => {
      const values = accurate.values[k]!;
      const resting = rests.map(({ point }) => point[k]!);
      const { type, domain } = sharedExtent(
        [...values, ...nearby(values, resting)],
        own.run.values[k]!,
        isLog,
      );
      // Room round the orbit, to start others in.
      return type === 'log' ? { type, domain } : extentOf(domain.map((end) => 1.1 * end));
    }) as [Extent, Extent];
    const plane = { x, y, ...figure.inner };
    const through = (species.length > 2 && mainRest(rests)?.point) || setting.start;
    shown = { plane, pair, through };

    const flow = flowLayer(plane, {
      rates: (state, out) => model.methods[0].module.rhs(state, out, setting.parameters, 0),
      species: pair,
      names: [species[i]!, species[j]!],
      through,
    });
    const marked = equilibriumLayer(
      plane,
      rests.map(({ point, stability }) => ({ at: [point[i]!, point[j]!], stability })),
    );
    const line = (run: Run, pen: Plot.LineOptions): Plot.Markish =>
      Plot.line(pathOf(run, pair, plane), { ...pen, clip: true });
    const square = (states: (readonly number[])[], fill: string): Plot.Markish => {
      const points = states.map((state): Point => [state[i]!, state[j]!]);
      return Plot.dot(drawablePoints(points, x, y), { symbol: 'square', r: 4, fill });
    };
    figure.draw({
      x: { ...x, label: species[i]! },
      y: { ...y, label: species[j]! },
      keys: [
        { label: own.method.name, stroke: INK },
        { label: baseline.method.name, stroke: BASELINE },
        { label: 'accurate', stroke: `${GREY}66` },
        ...flow.keys,
        ...marked.keys,
      ],
      marks: [
        ...flow.marks,
        line(accurate, { stroke: GREY, strokeWidth: 5, strokeOpacity: 0.3 }),
        // Not dashed: a run that blows up has very long lines, and their dashes are slow to paint.
        line(baseline.run, { stroke: BASELINE, strokeWidth: 1.2 }),
        line(own.run, { stroke: INK }),
        orbits.map((run) => line(run, { stroke: CLICKED, ariaDescription: 'started orbit' })),
        starts.length > 0 ? square(starts, CLICKED) : null,
        square([setting.start], INK),
        ...marked.marks,
      ],
    });

    byId<HTMLButtonElement>('clear-orbits').disabled = starts.length === 0;
    const held = species.flatMap((name, k) =>
      pair.includes(k) ? [] : [`${name} = ${numberLabel(through[k]!, 3)}`],
    );
    const slice = held.length > 4 ? `${held.slice(0, 4).join(', ')}, …` : held.join(', ');
    const trouble = orbits.findLast((run) => run.trouble)?.trouble;
    figure.remark(
      ['Click to start an orbit, or use the arrow keys and Enter.'],
      held.length > 0 && [
        `Orbits are projected. Arrows, nullclines and new starts are in the plane ${slice}.`,
      ],
      !model.autonomous && ['The rates depend on time; arrows and nullclines are for t = 0.'],
      trouble !== undefined && [trouble, true],
    );
  };
}
