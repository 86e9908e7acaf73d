/** The phase portrait, where a click starts an orbit. */
import type { Point } from '../../drawing/curves.js';
import { type Extent, extentOf, valueAt } from '../../drawing/extent.js';
import { INK, PALETTE } from '../../drawing/palette.js';
import type { Plane } from '../../drawing/lines.js';
import { equilibriumLayer, flowLayer } from '../../drawing/portrait.js';
import { numberLabel } from '../../drawing/ticks.js';
import { mainRest } from '../../live/equilibria.js';
import { type Solution, solutionOf } from '../../live/solution.js';
import { numbersIn } from '../address.js';
import { byId } from '../elements.js';
import { Figure } from '../figure.js';
import { remembered } from '../scene.js';
import type { View } from '../stage.js';
import { axisMenus, extentRound, MOST_SLICED, orbitKeys, orbitMarks } from './orbits.js';

const MOST_ORBITS = 8;
const CLICKED = { stroke: PALETTE[2]!, ariaDescription: 'started orbit' };

export const portraitView: View = (card) => {
  const { model, address, redraw } = card;
  const { species, signed, follows } = model;
  const figure = new Figure(card, ['log']);
  const chosenPair = axisMenus(['across', 'up']);
  const lastOrbits = remembered<Solution[]>();
  let starts: number[][] = [];
  let shown: { plane: Plane; pair: [number, number]; through: readonly number[] };

  const stateAt = ([u, v]: Point): number[] => {
    const { plane, pair, through } = shown;
    return through
      .with(pair[0], valueAt(plane.x, u))
      .with(pair[1], valueAt(plane.y, v))
      .map((value, i) => Number((signed[i] ? value : Math.max(0, value)).toPrecision(8)));
  };
  const startFrom = (states: number[][]): void => {
    starts = states.filter(({ length }) => length === species.length).slice(-MOST_ORBITS);
    redraw();
  };
  figure.picker = {
    pick: (at) => startFrom([...starts, stateAt(at)]),
    describe: (at) =>
      shown.pair.map((i) => `${species[i]} = ${numberLabel(stateAt(at)[i]!, 3)}`).join(', '),
    clear: () => startFrom([]),
  };
  byId('clear-orbits').addEventListener('click', () => startFrom([]));
  address.keep('orbits', {
    read: () => starts.join(';'),
    write: (text) => startFrom(text.split(';').map(numbersIn)),
  });

  return (scene) => {
    const [{ setting }, solution, rests] = [scene, scene.solution(), scene.rests()];
    const pair = chosenPair() as [number, number];
    const [i, j] = pair;
    const orbits = lastOrbits([setting.parameters, setting.until, starts], () =>
      starts.map((start) => solutionOf(model, { ...setting, start })),
    );
    const [x, y] = pair.map((k, axis) => {
      const tight = extentRound(scene, k);
      // Room round the orbit, to start others in.
      return figure.zoom.shown(
        axis as 0 | 1,
        tight.type === 'log' ? tight : extentOf(tight.domain.map((end) => 1.1 * end)),
      );
    }) as [Extent, Extent];
    const plane = { x, y, ...figure.inner };
    const through = (species.length > 2 && mainRest(rests)?.point) || setting.start;
    shown = { plane, pair, through };

    const hasFlow = follows !== 'past' && species.length <= MOST_SLICED;
    const flow = hasFlow
      ? flowLayer(plane, {
          rates: (state, out) => model.methods[0].module.rhs(state, out, setting.parameters, 0),
          species: pair,
          names: [species[i]!, species[j]!],
          through,
        })
      : { marks: [], keys: [] };
    const marked = equilibriumLayer(
      plane,
      rests
        .filter(({ stability }) => hasFlow || stability === 'stable')
        .map(({ point, stability }) => ({ at: [point[i]!, point[j]!], stability })),
    );
    const marks = [
      ...flow.marks,
      ...[solution, ...orbits].map((run) =>
        orbitMarks(
          plane,
          [run.values[i]!, run.values[j]!],
          run,
          run === solution ? { stroke: INK } : CLICKED,
        ),
      ),
      ...marked.marks,
    ];
    figure.draw({
      x: { ...x, label: species[i]! },
      panels: [{ y: { ...y, label: species[j]! }, marks }],
      keys: [...orbitKeys(solution), ...flow.keys, ...marked.keys],
    });

    byId<HTMLButtonElement>('clear-orbits').disabled = starts.length === 0;
    const held = species.flatMap((name, k) =>
      pair.includes(k) ? [] : [`${name} = ${numberLabel(through[k]!, 3)}`],
    );
    const slice = held.length > 2 ? `${held.slice(0, 2).join(', ')}, …` : held.join(', ');
    const trouble = orbits.findLast((run) => run.trouble)?.trouble;
    figure.remark(
      ['Click to start an orbit.'],
      held.length > 0 && [
        `Orbits are projected. ${hasFlow ? 'Arrows, nullclines and new' : 'New'} starts are in the plane ${slice}.`,
      ],
      follows === 'time' &&
        hasFlow && ['The rates depend on time; arrows and nullclines are for t = 0.'],
      follows === 'past' && [
        'The rates depend on the past, so there are no arrows. A new start keeps any history that the spec gives.',
      ],
      trouble !== undefined && [trouble, true],
    );
  };
};
