/** The portrait of a single species: its rate against its value. A click moves the start. */
import * as Plot from '@observablehq/plot';
import type { Point } from '../../drawing/curves.js';
import { drawablePoints, extentOf, valueAt } from '../../drawing/extent.js';
import { INK, PALETTE } from '../../drawing/palette.js';
import { equilibriumLayer, nearby } from '../../drawing/portrait.js';
import { numberLabel } from '../../drawing/ticks.js';
import { Figure } from '../figure.js';
import type { View } from '../stage.js';

const SAMPLES = 200;

export const phaseLineView: View = (card) => {
  const { model, controls, redrawAll } = card;
  const figure = new Figure(card);
  const name = model.species[0]!;
  let x = extentOf([]);
  const startAt = ([u]: Point): number => Number(valueAt(x, u).toPrecision(3));
  figure.picker = {
    pick(at) {
      controls.setStart(0, model.signed[0] ? startAt(at) : Math.max(0, startAt(at)));
      redrawAll();
    },
    describe: (at) => `${name} = ${numberLabel(startAt(at))}`,
  };

  return (scene) => {
    const [{ setting }, rests] = [scene, scene.rests()];
    const values = scene.solution().values[0]!;
    const resting = rests.map(({ point }) => point[0]!);
    x = figure.zoom.shown(
      0,
      extentOf([...values, ...nearby(values, resting)].map((value) => 1.15 * value)),
    );
    const rate = new Float64Array(1);
    const pointAt = (value: number): Point => {
      model.methods[0].module.rhs(Float64Array.of(value), rate, setting.parameters, 0);
      return [value, rate[0]!];
    };
    const curve = Array.from({ length: SAMPLES + 1 }, (_, k) => pointAt(valueAt(x, k / SAMPLES)));
    const y = extentOf(curve.map((point) => point[1]));
    const marked = equilibriumLayer(
      { x, y },
      rests.map(({ point, stability }) => ({ at: [point[0]!, 0], stability })),
    );
    const marks = [
      Plot.ruleY([0]),
      Plot.line(drawablePoints(curve, x, y), { stroke: PALETTE[0], strokeWidth: 2 }),
      Plot.dot([pointAt(setting.start[0]!)], { symbol: 'square', r: 4, fill: INK }),
      ...marked.marks,
    ];
    figure.draw({
      x: { ...x, label: name },
      panels: [{ y: { ...y, label: `${name}′` }, marks }],
      keys: [
        { label: `${name}′`, stroke: PALETTE[0]! },
        { label: 'start', stroke: INK, shape: 'square' },
        ...marked.keys,
      ],
    });
    figure.remark(
      ['Click to move the start, or use the arrow keys and Enter.'],
      model.follows && ['The rate depends on time, and is shown for t = 0.'],
    );
  };
};
