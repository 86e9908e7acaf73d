/** The dispersion curve at the sliders' values. */
import * as Plot from '@observablehq/plot';
import { extentOf } from '../../drawing/extent.js';
import { INK, type Key, PALETTE } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import { type DispersionCurve, dispersionCurve } from '../../live/dispersion-curve.js';
import { mainRest } from '../../live/equilibria.js';
import { refusalOf } from '../../live/runs.js';
import { Figure } from '../figure.js';
import type { View } from '../stage.js';

const GROWING = `${PALETTE[4]}44`;

function verdictOf({ band }: DispersionCurve): string {
  if (!band) return 'No wave grows, so small disturbances die away.';
  if (band.from === 0)
    return 'It is unstable even without movement, so this is no Turing instability.';
  const [from, to, fastest] = [band.from, band.to, band.peak[0]].map((k) => numberLabel(k, 3));
  return band.to === Infinity
    ? `Every wave with k over ${from} grows.`
    : `Turing instability: waves with k from ${from} to ${to} grow, fastest near ${fastest}.`;
}

export const dispersionView: View = (card) => {
  const [figure, module] = [new Figure(card), card.model.field!];
  const draw = ({ points, band, modes }: DispersionCurve): void => {
    const rates = points.map((point) => point[1]);
    // Short waves die so fast that they would flatten the part that matters.
    const early = points.filter(([k]) => k <= (band?.from ?? 0)).map(([, rate]) => Math.abs(rate));
    const floor = -Math.max(3 * (band?.peak[1] ?? 0), 1.5 * (early[0] ?? 0), ...early);
    const shown = rates.map((rate) => (floor < 0 ? Math.max(floor, rate) : rate));
    const keys: (Key | false)[] = [
      { label: 'growth rate', stroke: PALETTE[0]! },
      band !== undefined && { label: 'growing', stroke: GROWING, shape: 'square' },
      modes.length > 0 && { label: 'fits the domain', stroke: INK, shape: 'dot' },
    ];
    const x = figure.zoom.shown(0, { type: 'linear', domain: [0, points.at(-1)?.[0] ?? 1] }, true);
    const y = figure.zoom.shown(1, extentOf([...shown, -floor / 8]));
    const marks = [
      Plot.areaY(points, { x: ([k]) => k, y: ([, rate]) => Math.max(0, rate), fill: GROWING }),
      Plot.ruleY([0]),
      Plot.line(points, { stroke: PALETTE[0], strokeWidth: 2 }),
      Plot.dot(modes, { r: 2.5, fill: INK }),
    ];
    figure.draw({
      x: { ...x, label: 'wavenumber k' },
      panels: [{ y: { ...y, label: 'growth rate' }, marks }],
      keys: keys.filter((key) => key !== false),
      grid: true,
    });
  };

  return ({ setting, rests }) => {
    const rest = mainRest(rests().filter(({ spectrum }) => spectrum.length > 0));
    try {
      if (!rest) throw new RangeError('No uniform equilibrium is known, so there is no curve.');
      const { parameters } = setting;
      const movement = module.movement?.(parameters) ?? { diffusion: module.diffusion(parameters) };
      const curve = dispersionCurve(rest, movement, card.model.axes!);
      const place = rest.point.map((value) => numberLabel(value, 3)).join(', ');
      draw(curve);
      figure.remark([`About the uniform state (${place}). ${verdictOf(curve)}`]);
    } catch (error) {
      draw({ points: [], modes: [] });
      figure.remark([refusalOf(error), true]);
    }
  };
};
