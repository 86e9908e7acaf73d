/** A spatial model's grid, and its Turing analysis. */
import { type Expr, isZero } from '../../algebra/expression.js';
import type { Dispersion } from '../../analysis/turing/turing.js';
import { boundaryText, hasFixedSide, type Space } from '../../model/space.js';
import { brief } from '../../schemes/warnings.js';
import type { Findings } from '../findings.js';
import {
  conditionLines,
  equals,
  labelled,
  line,
  type Line,
  type Section,
  valueList,
} from './lines.js';

/** In nodes of the expression. */
const LARGEST_FORMULA = 150;

function bandLines({
  band,
  fastest,
  growthRate,
  modes,
  modeCount,
}: Dispersion['bands'][number]): Line[] {
  const leaders = modes
    .slice(0, 3)
    .map((mode) => `(${mode.index.join(', ')}) at ${brief(mode.growthRate, 5)}`);
  const fitting =
    modeCount === 0
      ? 'none of this domain and grid falls in the band'
      : `${modeCount} in the band, led by ${leaders.join('; ')}`;
  return [
    labelled(2, 'band', `k² from ${brief(band[0], 7)} to ${brief(band[1], 8)}`),
    labelled(
      2,
      'fastest',
      `k² = ${brief(fastest, 5)}, which grows at the rate ${brief(growthRate, 5)}`,
    ),
    labelled(2, 'modes', fitting),
  ];
}

function dispersionLines({ plan, equilibria }: Findings, dispersion: Dispersion): Line[] {
  const { names } = plan.system;
  const { equilibrium, bands, relation, conditions, critical } = dispersion;
  const number = equilibria.findIndex(({ point }) => point === equilibrium.point) + 1;
  const lines = [
    line(1, `E${number} ${bands.length > 0 ? 'is Turing unstable' : 'has no Turing band'}`),
    ...bands.flatMap(bandLines),
  ];
  if (relation && relation.size < LARGEST_FORMULA)
    lines.push(labelled(2, 'growth rate s', equals(relation, 0)));
  if (!critical) return lines;
  if (conditions) lines.push(...conditionLines('a band', conditions));
  const { activator, formula, ratio } = critical;
  const claim = `the diffusion of ${names[activator]} over that of ${names[1 - activator]} must be under `;
  const limit = formula && formula.size < LARGEST_FORMULA ? equals(formula, ratio) : brief(ratio);
  return [...lines, labelled(2, 'critical ratio', claim, limit)];
}

export function spaceSection(findings: Findings, space: Space): Section {
  const { plan, dispersions, turingNotes } = findings;
  const { names } = plan.system;
  const nested = (
    label: string,
    word: string,
    columns: readonly string[],
    rows: readonly (readonly Expr[])[] = [],
  ): Line[] =>
    rows.flatMap((row, i) =>
      row.flatMap((e, j) =>
        isZero(e)
          ? []
          : labelled(1, label, equals({ words: `of ${names[i]} ${word} ${columns[j]}` }, e)),
      ),
    );
  const axes = space.axes.map(
    ({ name, from, to, points }) =>
      `${name} from ${brief(from)} to ${brief(to)} in ${points} points`,
  );
  const remark =
    dispersions.length > 0
      ? `Bands are found by sampling the growth rate over the wave number${space.velocity ? ', along the current. In the relation, ik is i times the wave number' : ''}.`
      : 'No stable uniform equilibrium is known, so there is no Turing analysis.';
  return {
    heading: 'Space',
    lines: [
      line(1, `${axes.join(', ')}; ${boundaryText(space)}; ${space.method}`),
      labelled(1, 'diffusion', ...valueList(names, space.diffusion)),
      ...(hasFixedSide(space) ? [labelled(1, 'edge', ...valueList(names, space.edge))] : []),
      ...nested(
        'velocity',
        'along',
        space.axes.map(({ name }) => name),
        space.velocity,
      ),
      ...nested('taxis', 'towards', names, space.taxis),
      ...dispersions.flatMap((dispersion) => dispersionLines(findings, dispersion)),
      ...turingNotes.map((note) => line(1, note)),
      ...(dispersions.length > 0 || turingNotes.length === 0 ? [line(1, remark)] : []),
    ],
  };
}
