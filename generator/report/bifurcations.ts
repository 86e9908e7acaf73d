/** A bifurcation diagram for a terminal, and as CSV. */
import {
  type Bifurcations,
  type BranchReport,
  kindText,
  stretchesOf,
} from '../../templates/continuation/report.js';
import { wrap } from '../emit/wrap.js';
import { brief } from '../schemes/warnings.js';
import { table } from './text.js';

/** The species that are not zero all along it. */
function presentOn(branch: BranchReport, species: readonly string[]): string[] {
  const sizes = branch.rows.map((row) => ('values' in row ? row.values : row.max));
  return species.filter((name) => sizes.some((values) => values[name] !== 0));
}

function branchLines(
  branch: BranchReport,
  k: number,
  { parameter, species }: Bifurcations,
): string[] {
  const present = presentOn(branch, species);
  const who =
    present.length === 0
      ? 'at zero'
      : present.length === species.length
        ? 'of all the species'
        : `of ${present.join(', ')}`;
  const stretches = stretchesOf<BranchReport['rows'][number]>(branch.rows).map(
    ({ stable, rows }) =>
      `${stable ? 'stable' : 'unstable'} from ${parameter} = ${brief(rows[0]!.at)} to ${brief(rows.at(-1)!.at)}`,
  );
  const ends = [branch.rows[0]!, branch.rows.at(-1)!].flatMap(({ at }, side) => {
    const { reason, text } = branch.ends[side]!;
    return reason === 'range' || (side === 0 && (branch.kind === 'cycle' || reason === 'loop'))
      ? []
      : `ends at ${parameter} = ${brief(at)}: ${text}`;
  });
  const periods =
    branch.kind === 'cycle'
      ? `, with periods from ${brief(branch.rows[0]!.period, 4)} to ${brief(branch.rows.at(-1)!.period, 4)}`
      : '';
  return [
    `  B${k + 1}  ${branch.kind === 'cycle' ? 'Cycles' : 'Equilibria'} ${who}${periods}`,
    ...[...stretches, ...ends].flatMap((text) => wrap(text, 94, 2).map((row) => `      ${row}`)),
  ];
}

export function bifurcationText(found: Bifurcations): string {
  const { parameter, species, points, branches } = found;
  const rows = points.map((point) => {
    const { at, values, period, formula } = point;
    const shown = species.filter((name) => species.length <= 4 || values[name] !== 0);
    const place = period
      ? `period ${brief(period)}`
      : shown.map((name) => `${name} = ${brief(values[name]!)}`).join(', ');
    return [
      kindText(point),
      `${parameter} = ${brief(at, 8)}`,
      place,
      formula && Number.isNaN(Number(formula)) ? `${parameter} = ${formula}` : '',
    ];
  });
  const listed =
    rows.length > 0
      ? table(rows.map((row) => row.slice(0, 3)))
          .trimEnd()
          .split('\n')
      : ['None was found in this range.'];
  return [
    'Points',
    ...listed.flatMap((text, k) => [
      `  ${text}`,
      ...(rows[k]?.[3] ? wrap(rows[k][3], 94, 2).map((row) => `      ${row}`) : []),
    ]),
    '',
    'Branches',
    ...branches.flatMap((branch, k) => branchLines(branch, k, found)),
    '',
    'Checked, not proved: a branch that meets no other and spans little of the range may be missed.',
    '',
  ].join('\n');
}

/** An equilibrium's least and greatest values are its own. Names are identifiers, and need no quotes. */
export function bifurcationCsv({ parameter, species, branches }: Bifurcations): string {
  const own = [parameter, ...species.flatMap((name) => [`${name}_min`, `${name}_max`])];
  const free = (name: string): string => (own.includes(name) ? free(`${name}_`) : name);
  const rows = branches.flatMap(({ kind, rows }, k) =>
    rows.map((row) => {
      const [min, max, period] =
        'values' in row ? [row.values, row.values, ''] : [row.min, row.max, row.period];
      return [
        k + 1,
        kind,
        row.stable,
        period,
        row.at,
        ...species.flatMap((name) => [min[name], max[name]]),
      ];
    }),
  );
  return [[...['branch', 'kind', 'stable', 'period'].map(free), ...own], ...rows]
    .map((row) => `${row.join(',')}\n`)
    .join('');
}
