/** Error against step, for the chosen scheme and the baselines. */
import * as Plot from '@observablehq/plot';
import { extentOf } from '../../drawing/extent.js';
import { GUIDE, INK, PALETTE } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import { observedOrder } from '../../live/convergence.js';
import { Background } from '../background.js';
import { Figure } from '../figure.js';
import type { View } from '../stage.js';

/** The chosen scheme's line is broad, since a baseline may lie on it. */
const PENS = [{ stroke: INK, strokeWidth: 4 }, { stroke: PALETTE[3]! }, { stroke: PALETTE[4]! }];

export const convergenceView: View = (card) => {
  const { methods } = card.model;
  const figure = new Figure(card);
  const background = new Background('convergence', card.root, card.redraw);
  return ({ setting }) => {
    if (!background.request({ ...setting, h: 0 })) return;
    const { span, errors, trouble } = background.result!;
    const points = errors.flat();
    const x = figure.zoom.shown(0, extentOf([setting.h, ...points.map(([step]) => step)], true));
    const y = figure.zoom.shown(
      1,
      extentOf(
        points.map((point) => point[1]),
        true,
      ),
    );
    const lines = errors.map((line, m) => [
      Plot.line(line, PENS[m]),
      Plot.dot(line, { fill: PENS[m]!.stroke, r: m === 0 ? 4.5 : 2.5 }),
    ]);
    figure.draw({
      x: { ...x, label: 'step h' },
      panels: [
        { y: { ...y, label: 'relative error' }, marks: [Plot.ruleX([setting.h], GUIDE), lines] },
      ],
      grid: true,
      keys: [
        ...methods.map(({ name }, m) => {
          const order = observedOrder(errors[m]!);
          const label = order === undefined ? name : `${name}: slope ${order.toFixed(2)}`;
          return { label, stroke: PENS[m]!.stroke };
        }),
        { label: 'this step', ...GUIDE },
      ],
    });
    const missing = methods.filter((_, m) => errors[m]!.length === 0).map(({ name }) => name);
    figure.remark(
      [
        `The largest error up to t = ${numberLabel(span, 3)}. The slope at the finest steps is the observed order.`,
      ],
      trouble !== undefined
        ? [`There is no reference solution. ${trouble}`, true]
        : missing.length > 0 && [
            `No points for ${missing.join(', ')}: each run was exact, blew up or cost too much.`,
          ],
    );
  };
};
