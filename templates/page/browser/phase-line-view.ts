/** The portrait of a single species: its rate against its value. A click moves the start. */
import * as Plot from '@observablehq/plot';
import type { Point } from '../curves.js';
import type { PageModel } from '../data.js';
import { drawablePoints, extentOf, valueAt } from '../extent.js';
import { INK, PALETTE } from '../palette.js';
import { equilibriumLayer, nearby } from '../portrait.js';
import { numberLabel } from '../ticks.js';
import type { Controls } from './controls.js';
import { Figure } from './figure.js';
import { pickPoints } from './plane-picker.js';
import type { View } from './scene.js';

const SAMPLES = 200;

export function phaseLineView(model: PageModel, controls: Controls, redraw: () => void): View {
  const figure = new Figure('portrait', redraw);
  const name = model.species[0]!;
  let x = extentOf([]);
  const startAt = (u: number): number => Number(valueAt(x, u).toPrecision(3));
  const startFrom = (value: number): void => {
    controls.setStart(0, value);
    redraw();
  };
  pickPoints(figure, {
    pick: (u) => startFrom(startAt(u)),
    describe: (u) => `${name} = ${numberLabel(startAt(u))}`,
    clear: () => figure.host.blur(),
  });

  return ({ setting, accurate, rests }) => {
    const values = accurate.values[0]!;
    const resting = rests.map(({ point }) => point[0]!);
    x = extentOf([...values, ...nearby(values, resting)].map((value) => 1.15 * value));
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
    figure.draw({
      x: { ...x, label: name },
      y: { ...y, label: `${name}′` },
      keys: [
        { label: `${name}′`, stroke: PALETTE[0]! },
        { label: 'start', stroke: INK, shape: 'square' },
        ...marked.keys,
      ],
      marks: [
        Plot.ruleY([0]),
        Plot.line(drawablePoints(curve, x, y), { stroke: PALETTE[0], strokeWidth: 2 }),
        Plot.dot([pointAt(setting.start[0]!)], { symbol: 'square', r: 4, fill: INK }),
        ...marked.marks,
      ],
    });
    figure.remark(
      ['Click to move the start, or use the arrow keys and Enter.'],
      !model.autonomous && ['The rate depends on time, and is shown for t = 0.'],
    );
  };
}
