/** The portrait of a single species with a delay: its value a lag ago against its value now. */
import * as Plot from '@observablehq/plot';
import { extentOf } from '../../drawing/extent.js';
import { GUIDE, INK } from '../../drawing/palette.js';
import { orbitLines } from '../../drawing/portrait.js';
import { numberLabel } from '../../drawing/ticks.js';
import { isChecked } from '../elements.js';
import { Figure } from '../figure.js';
import type { View } from '../stage.js';

export const delayView: View = (card) => {
  const { species, lags } = card.model;
  const figure = new Figure(card, ['log']);
  return (scene) => {
    const { times, values } = scene.solution();
    const [own, lag] = [values[0]!, Math.max(...lags(scene.setting.parameters))];
    const now = own.filter((_, k) => times[k]! >= lag);
    let row = 1;
    const before = times
      .filter((t) => t >= lag)
      .map((t) => {
        while (times[row]! < t - lag) row++;
        const share = (t - lag - times[row - 1]!) / (times[row]! - times[row - 1]!);
        return (1 - share) * own[row - 1]! + share * own[row]!;
      });
    const whole = extentOf(own, isChecked('log'));
    const [x, y] = [figure.zoom.shown(0, whole), figure.zoom.shown(1, whole)];
    const marks = [
      Plot.line(
        whole.domain.map((end) => [end, end]),
        GUIDE,
      ),
      Plot.line(orbitLines({ x, y, ...figure.inner }, now, before).line, { stroke: INK }),
    ];
    figure.draw({
      x: { ...x, label: `${species[0]}(t)` },
      panels: [{ y: { ...y, label: `${species[0]}(t − ${numberLabel(lag, 4)})` }, marks }],
      keys: [
        { label: 'solution', stroke: INK },
        { label: 'no change', ...GUIDE },
      ],
    });
    figure.remark(['An equilibrium lies on the diagonal, and a cycle is a closed loop.']);
  };
};
