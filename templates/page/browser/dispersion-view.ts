/** The dispersion curve at the sliders' values. */
import * as Plot from '@observablehq/plot';
import type { FieldModule, PageSpace } from '../data.js';
import { type DispersionCurve, dispersionCurve } from '../dispersion-curve.js';
import { mainRest } from '../equilibria.js';
import { extentOf } from '../extent.js';
import { INK, type Key, PALETTE } from '../palette.js';
import { refusalOf } from '../runs.js';
import { numberLabel } from '../ticks.js';
import { Figure } from './figure.js';
import type { View } from './scene.js';

const GROWING = `${PALETTE[4]}44`;

function verdictOf({ band }: DispersionCurve): string {
  if (!band) return 'No wave grows, so small disturbances die away.';
  if (band.from === 0)
    return 'It is unstable even without diffusion, so this is no Turing instability.';
  const [from, to, fastest] = [band.from, band.to, band.peak[0]].map((k) => numberLabel(k, 3));
  return band.to === Infinity
    ? `Every wave with k over ${from} grows.`
    : `Turing instability: waves with k from ${from} to ${to} grow, fastest near ${fastest}.`;
}

export function dispersionView(space: PageSpace, module: FieldModule, redraw: () => void): View {
  const figure = new Figure('dispersion', redraw);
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
    figure.draw({
      x: { type: 'linear', domain: [0, points.at(-1)?.[0] ?? 1], label: 'wavenumber k' },
      y: { ...extentOf([...shown, -floor / 8]), label: 'growth rate' },
      grid: true,
      keys: keys.filter((key) => key !== false),
      marks: [
        Plot.areaY(points, { x: ([k]) => k, y: ([, rate]) => Math.max(0, rate), fill: GROWING }),
        Plot.ruleY([0]),
        Plot.line(points, { stroke: PALETTE[0], strokeWidth: 2, clip: true }),
        Plot.dot(modes, { r: 2.5, fill: INK, clip: true }),
      ],
    });
  };

  return ({ setting, rests }) => {
    const rest = mainRest(rests.filter(({ spectrum }) => spectrum.length > 0));
    try {
      if (!rest) throw new RangeError('No uniform equilibrium is known, so there is no curve.');
      if (space.obstacle) throw new RangeError(`There is no curve, since ${space.obstacle}.`);
      const { parameters } = setting;
      const movement = module.movement?.(parameters) ?? { diffusion: module.diffusion(parameters) };
      const curve = dispersionCurve(rest, movement, space);
      const place = rest.point.map((value) => numberLabel(value, 3)).join(', ');
      draw(curve);
      figure.remark([`About the uniform state (${place}). ${verdictOf(curve)}`]);
    } catch (error) {
      draw({ points: [], modes: [] });
      figure.remark([refusalOf(error), true]);
    }
  };
}
