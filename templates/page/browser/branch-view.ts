/** Equilibria and their stability along one parameter. */
import * as Plot from '@observablehq/plot';
import { diagramOf } from '../bifurcations.js';
import { followBranches, type Sample } from '../branches.js';
import type { Point } from '../curves.js';
import type { PageModel, Setting } from '../data.js';
import { drawablePoints, type Extent, extentOf } from '../extent.js';
import { GREY, INK, type Key, PALETTE } from '../palette.js';
import type { Stability } from '../portrait.js';
import { numberLabel } from '../ticks.js';
import { Background } from './background.js';
import type { Controls } from './controls.js';
import { chosen } from './elements.js';
import { Figure } from './figure.js';
import type { View } from './scene.js';

const PENS: Readonly<Record<Stability, Key>> = {
  'non-hyperbolic': { label: 'non-hyperbolic', stroke: GREY },
  unstable: { label: 'unstable', stroke: PALETTE[1]!, strokeDasharray: '5 4' },
  stable: { label: 'stable', stroke: PALETTE[0]! },
};

/** A branch may run off to infinity, and must not flatten the others. */
function usualExtent(values: number[]): Extent {
  const sizes = values
    .map(Math.abs)
    .filter(Boolean)
    .sort((a, b) => a - b);
  const most = 2.5 * (sizes[Math.floor(0.85 * sizes.length)] ?? 0);
  return extentOf(values.map((value) => Math.max(-most, Math.min(most, value))));
}

export function branchView(model: PageModel, controls: Controls, redraw: () => void): View {
  const figure = new Figure('branches', redraw);
  let setting: Setting;

  const background = new Background(figure.root, (branches: Sample[][]) => {
    const range = model.parameters[chosen('varied')]!;
    const { name, min, max } = range;
    const i = chosen('branch-species');
    const x: Extent = { type: 'linear', domain: [min, max] };
    const y = usualExtent(branches.flat().map(({ point }) => point[i]!));
    const pointOf = (at: { value: number; point: readonly number[] }): Point => [
      at.value,
      at.point[i]!,
    ];
    const { stretches, changes } = diagramOf(model, range, branches);
    const groups = Object.entries(PENS)
      .map(([stability, key]) => ({
        key,
        points: stretches
          .filter(([first]) => first!.stability === stability)
          .flatMap((stretch): Point[] => [...stretch.map(pointOf), [NaN, NaN]]),
      }))
      .filter(({ points }) => points.length > 0);
    const hopf = changes.filter(({ kind }) => kind === 'Hopf').map(pointOf);
    figure.draw({
      x: { ...x, label: name },
      y: { ...y, label: `${model.species[i]} at equilibrium` },
      grid: true,
      keys: [
        ...groups.map(({ key }) => key).reverse(),
        ...(hopf.length > 0 ? [{ label: 'Hopf', stroke: INK, shape: 'ring' } as const] : []),
        { label: `this ${name}`, stroke: GREY, strokeDasharray: '3 3' },
      ],
      marks: [
        Plot.ruleX([setting.parameters[name]!], {
          stroke: GREY,
          strokeDasharray: '3 3',
          clip: true,
        }),
        groups.map(({ key: { stroke, strokeDasharray }, points }) =>
          Plot.line(drawablePoints(points, x, y), {
            stroke,
            strokeDasharray,
            strokeWidth: strokeDasharray ? 2 : 3,
            clip: true,
          }),
        ),
        Plot.dot(hopf, { r: 5, stroke: INK, fill: 'white', clip: true }),
      ],
    });
    const places = new Set(
      changes.map(({ value, kind }) => numberLabel(value, 3) + (kind ? ` (${kind})` : '')),
    );
    figure.remark(
      branches.length === 0 && ['No equilibrium was found in this range.'],
      places.size > 0 && [`Stability changes near ${name} = ${[...places].join(', ')}.`],
      model.parameters.length > 1 && ['The other parameters are at their sliders’ values.'],
    );
  });

  return (scene) => {
    setting = scene.setting;
    const range = model.parameters[chosen('varied')]!;
    const { parameters, starts } = controls.given;
    const others = Object.entries(parameters).filter(([name]) => name !== range.name);
    // The start matters only where it fixes a conserved total.
    const hasTotals = model.totals(setting.parameters).length > 0;
    background.request([range.name, others, hasTotals && starts], () =>
      followBranches(model, range, (value) => controls.setting({ [range.name]: value })),
    );
  };
}
