/** The bifurcation diagram along one parameter. */
import * as Plot from '@observablehq/plot';
import { type Bifurcations, kindText } from '../../../continuation/report.js';
import { diagramDomain, diagramLayer } from '../../drawing/diagram.js';
import { drawable } from '../../drawing/extent.js';
import { GUIDE } from '../../drawing/palette.js';
import { numberLabel } from '../../drawing/ticks.js';
import { Background } from '../background.js';
import { chosen } from '../elements.js';
import { Figure, type Remark } from '../figure.js';
import type { View } from '../stage.js';

const MOST_LISTED = 8;

function remarksOn({ parameter, points, branches, warnings }: Bifurcations): (Remark | false)[] {
  const places = [
    ...new Set(points.map((point) => `${numberLabel(point.at, 4)} (${kindText(point)})`)),
  ];
  const more = places.length > MOST_LISTED ? `, and ${places.length - MOST_LISTED} more` : '';
  return [
    places.length > 0 && [
      `Bifurcations at ${parameter} = ${places.slice(0, MOST_LISTED).join(', ')}${more}.`,
    ],
    branches.some(({ kind }) => kind === 'cycle') && [
      'A cycle is drawn as its least and greatest value.',
    ],
    ['Checked, not proved: a branch may be missed.'],
    ...warnings.map((warning): Remark => [warning, true]),
  ];
}

export const branchesView: View = (card) => {
  const { model, controls } = card;
  const figure = new Figure(card);
  const background = new Background('diagram', card.root, card.redraw);
  return ({ setting }) => {
    const range = model.parameters[chosen('varied')]!;
    const { parameters, starts } = controls.given;
    const given = {
      parameters: Object.fromEntries(
        Object.entries(parameters).filter(([name]) => name !== range.name),
      ),
      // The start matters only where it fixes a conserved total.
      starts: model.totals(setting.parameters).length > 0 ? starts : [],
    };
    if (!background.request({ range, given })) return;
    const found = background.result;
    const name = model.species[chosen('branch-species')]!;
    const x = figure.zoom.shown(0, { type: 'linear', domain: [range.min, range.max] }, true);
    const y = figure.zoom.shown(1, {
      type: 'linear',
      domain: found ? diagramDomain(found, name) : [0, 1],
    });
    const { marks, keys } = found
      ? diagramLayer(found, name, drawable(y))
      : { marks: [], keys: [] };
    figure.draw({
      x: { ...x, label: range.name },
      panels: [
        {
          y: { ...y, label: name },
          marks: [Plot.ruleX([setting.parameters[range.name]!], GUIDE), ...marks],
        },
      ],
      keys: [...keys, { label: `this ${range.name}`, ...GUIDE }],
      grid: true,
    });
    figure.remark(
      ...(found
        ? remarksOn(found)
        : [[`The other sliders leave ${range.name} no range.`, true] as const]),
    );
  };
};
