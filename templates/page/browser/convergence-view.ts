/** Error against step, for the chosen scheme and the baselines. */
import * as Plot from '@observablehq/plot';
import { type Convergence, measureConvergence, observedOrder } from '../convergence.js';
import type { PageModel } from '../data.js';
import { extentOf } from '../extent.js';
import { GREY, INK, PALETTE } from '../palette.js';
import { numberLabel } from '../ticks.js';
import { Background } from './background.js';
import { Figure } from './figure.js';
import type { View } from './scene.js';

const COLOURS = [INK, PALETTE[3]!, PALETTE[4]!];

export function convergenceView(model: PageModel, redraw: () => void): View {
  const figure = new Figure('convergence', redraw);
  let h = model.step;

  const background = new Background(figure.root, ({ span, errors, trouble }: Convergence) => {
    const points = errors.flat();
    const heights = points.map((point) => point[1]);
    figure.draw({
      x: { ...extentOf([h, ...points.map(([step]) => step)], true), label: 'step h' },
      y: { ...extentOf(heights, true), label: 'relative error' },
      grid: true,
      keys: [
        ...model.methods.map(({ name }, m) => {
          const order = observedOrder(errors[m]!);
          const label = order === undefined ? name : `${name}: slope ${order.toFixed(2)}`;
          return { label, stroke: COLOURS[m]! };
        }),
        { label: 'this step', stroke: GREY, strokeDasharray: '3 3' },
      ],
      marks: [
        Plot.ruleX([h], { stroke: GREY, strokeDasharray: '3 3' }),
        errors.map((line, m) => Plot.line(line, { stroke: COLOURS[m], marker: 'circle' })),
      ],
    });
    const missing = model.methods.filter((_, m) => errors[m]!.length === 0).map(({ name }) => name);
    figure.remark(
      [
        `The largest error up to t = ${numberLabel(span, 3)}, relative to each species’ size. ` +
          'The slope at the finest steps is the observed order.',
      ],
      trouble !== undefined
        ? [`There is no reference solution. ${trouble}`, true]
        : missing.length > 0 && [
            `No points for ${missing.join(', ')}: each run was exact, blew up or cost too much.`,
          ],
    );
  });
  return ({ setting }) => {
    h = setting.h;
    background.request({ ...setting, h: 0 }, () => measureConvergence(model, setting));
  };
}
